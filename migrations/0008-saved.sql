-- Boards and saved searches. The name and the body are JSON text, which can hold a NUL where text and jsonb cannot.
create table lanner.saved (
  kind text not null,
  name text not null,
  version integer not null default 1,
  body text not null,
  primary key (kind, name)
);
