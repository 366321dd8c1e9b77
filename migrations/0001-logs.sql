-- How far each stream is stored. The row moves in the same transaction as the blocks, which is what makes
-- storing exactly-once. A message's position is epoch * 2^40 + its sequence number.
create table lanner.epochs (
  epoch integer primary key,
  stream_id text not null,
  stored_sequence bigint not null,
  -- Of the message at stored_sequence. A stream that went back in time has another message there.
  stored_arrival_ns bigint not null
);

-- Partitions follow arrival, not event time, so that old and future timestamps are ordinary data.
create table lanner.partitions (
  id integer primary key,
  first_arrival timestamptz not null,
  last_arrival timestamptz not null,
  written_bytes bigint not null
);

-- A row is up to 8192 records of one service, in columns. docs/internals/architecture.md gives the format.
create table lanner.blocks (
  id bigserial,
  partition integer not null,
  format smallint not null,
  record_count integer not null,
  -- The records' size as OTLP protobuf.
  raw_bytes integer not null,
  -- Event time in milliseconds since 1970, rounded down.
  first_ms bigint not null,
  last_ms bigint not null,
  first_position bigint not null,
  last_position bigint not null,
  -- Records by level: trace, debug, info, warn, error, fatal.
  level_counts integer[] not null,
  -- UTF-8. Not text, which cannot hold NUL.
  service bytea not null,
  directory bytea not null,
  bloom bytea not null,
  data bytea not null,
  primary key (id, partition)
) partition by list (partition);

-- Without Postgres's own compression, substring() reads only the part of a value that it is asked for.
alter table lanner.blocks
  alter column bloom set storage external,
  alter column data set storage external,
  alter column directory set storage main;

create index blocks_first_ms on lanner.blocks (first_ms);
create index blocks_last_ms on lanner.blocks (last_ms);
create index blocks_last_position on lanner.blocks (last_position);

-- A split-block bloom filter: a word's bits all lie in one bucket of 32 bytes, so a probe reads only that.
create function lanner.bloom_has(bloom bytea, hash bigint, mask bit(256)) returns boolean
language sql immutable parallel safe
return ('x' || encode(substring(bloom from (hash % (octet_length(bloom) / 32))::integer * 32 + 1 for 32), 'hex'))::bit(256)
  & mask = mask;

-- Idempotency keys of recent messages. NATS forgets its own after two minutes, and at a restart.
create table lanner.message_keys (
  key uuid primary key,
  position bigint not null,
  arrival timestamptz not null
);

create index message_keys_position on lanner.message_keys (position);

-- Messages that could not be stored, kept whole so that the stream can move on and nothing is lost.
create table lanner.set_aside (
  position bigint primary key,
  arrival timestamptz not null,
  reason text not null,
  data bytea not null
);
