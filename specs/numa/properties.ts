export { cases, modelledProperties, numaProperties } from './properties/index.ts';
