-- Constant defaults rewrite no row. They also describe what an earlier Lanner, still running beside this one, inserts.
alter table lanner.blocks
  -- The rules by which the bloom filter and the records' levels were made. docs/internals/architecture.md lists them.
  add column index_version smallint not null default 1,
  -- False when no body is JSON or logfmt text, so that a query for a field need not read the bodies.
  add column may_have_body_fields boolean not null default true;
