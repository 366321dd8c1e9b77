-- Spans get the tables that logs have. They share the schema, which may be the only one that Lanner's user can write to.
create table lanner.traces_epochs (like lanner.epochs including all);
create table lanner.traces_partitions (like lanner.partitions including all);
create table lanner.traces_message_keys (like lanner.message_keys including all);
create table lanner.traces_set_aside (like lanner.set_aside including all);
create table lanner.traces_removals (like lanner.removals including all);
create table lanner.traces_blocks (like lanner.blocks including all) partition by list (partition);
create sequence lanner.traces_partition_ids as integer;

create function lanner.traces_unreadable_blocks() returns table (id bigint, record_count integer, reason text)
language plpgsql stable as $$
declare
  place tid;
  part integer;
begin
  for id, record_count, part, place in select b.id, b.record_count, b.partition, b.ctid from lanner.traces_blocks b loop
    begin
      perform length(b.directory || b.bloom || b.data) from lanner.traces_blocks b where b.partition = part and b.ctid = place;
    exception when data_corrupted then
      reason := sqlerrm;
      return next;
    end;
  end loop;
end $$;
