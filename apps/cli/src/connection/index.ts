export { Api, literal, query, RequestError, route, type Page } from './api.js';
export { connect, Connection } from './connection.js';
export { globalOptions, type GlobalOptions, type Variables } from './options.js';
export { UnreachableError, type Answer } from './transport.js';
