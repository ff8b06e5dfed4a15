export { startKafka, type KafkaOptions, type KafkaService } from './kafka.js';
export { startMongo, type MongoOptions, type MongoService } from './mongo.js';
export { freePort, LOOPBACK, portsOf } from './ports.js';
export { ServiceProcess } from './service-process.js';
