/** Protobuf's wire primitives. */

export { asBuffer, ByteReader, DELIMITED, FIXED64, MalformedError, TWO_32, VARINT } from './reader.ts';
export { ByteWriter } from './writer.ts';
