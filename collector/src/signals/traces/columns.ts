/** A span's own columns. Their keys are stored in each block's directory, and queries know the first four by them. */
export const OWN = {
  name: 'name',
  parentId: 'parent_id',
  statusMessage: 'status_message',
  traceState: 'trace_state',
  /** Apart from the rest of its event, which then repeats from span to span. */
  eventTime: 'event_time',
  event: 'event',
  link: 'link',
} as const;
