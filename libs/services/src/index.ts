export { startKafka, type KafkaOptions, type KafkaService } from './kafka.js';
export { startMongo, type MongoOptions, type MongoService } from './mongo.js';
export { freePort } from './ports.js';
