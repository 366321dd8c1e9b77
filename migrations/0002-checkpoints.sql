create sequence lanner.checkpoint_revisions;

-- The newest write to each checkpoint. A deleted one stays as a row without content, so that an older write
-- which arrives late cannot bring it back. Text is UTF-8 in bytea, because it may hold NUL.
create table lanner.checkpoints (
  -- SHA-256 of the service and the name, which together can be too long for an index.
  key bytea primary key,
  service bytea not null,
  name bytea not null,
  -- The write's time in nanoseconds, by its writer's clock.
  version numeric(20) not null,
  -- Rises with every change, in the order of their commits. Live updates follow it.
  revision bigint not null default nextval('lanner.checkpoint_revisions'),
  deleted boolean not null,
  status text,
  progress double precision,
  note bytea,
  -- JSON, byte for byte as it was sent.
  data bytea,
  types bytea
);

create index checkpoints_revision on lanner.checkpoints (revision);
