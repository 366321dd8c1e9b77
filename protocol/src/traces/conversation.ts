/** The messages of a GenAI span. Each generation of the conventions, and two popular libraries, keep them elsewhere. */

import type { JsonObject, JsonValue, LogRecord, Span } from '../api/types.ts';

export type Conversation = { role: string; text: string }[];

/** The attributes that hold a list of messages, each with the role of one that names none. */
const LISTS = {
  'gen_ai.system_instructions': 'system',
  'gen_ai.input.messages': 'user',
  'gen_ai.prompt': 'user',
  'ai.prompt.messages': 'user',
  'gen_ai.output.messages': 'assistant',
  'gen_ai.completion': 'assistant',
  'ai.response.text': 'assistant',
};

/** OpenLLMetry and OpenInference give each message attributes of its own. */
const NUMBERED =
  /^(?:gen_ai\.(prompt|completion)|llm\.(input|output)_messages)\.(\d+)\.(?:message\.)?(role|content)$/;

/** Up to version 1.36 each message was an event, of the span or in the logs. */
const EVENT = /^gen_ai\.(?:(system|user|assistant|tool)\.message|choice)$/;

const isObject = (value: JsonValue | undefined): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function parsed(value: JsonValue): JsonValue {
  try {
    return typeof value === 'string' && /^\s*[[{]/.test(value) ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

/** A part that is not text, such as a tool call, is shown as its JSON. */
function textOf(content: JsonValue | undefined): string {
  const parts = [content ?? []].flat().map((part) => {
    const text = isObject(part) ? (part.content ?? part.text) : part;
    return typeof text === 'string' ? text : JSON.stringify(part, null, 2);
  });
  return parts.join('\n');
}

function messagesIn(value: JsonValue, usualRole: string): Conversation {
  return [parsed(value)].flat().map((item) => {
    const message = isObject(item) && item.message !== undefined ? parsed(item.message) : item;
    if (!isObject(message)) return { role: usualRole, text: textOf(message) };
    const { role, parts, content, tool_calls: calls } = message;
    return {
      role: typeof role === 'string' ? role : usualRole,
      text: textOf(parts ?? content ?? calls ?? message),
    };
  });
}

function listedIn(attributes: JsonObject): Conversation {
  return Object.entries(LISTS).flatMap(([name, role]) =>
    attributes[name] ? messagesIn(attributes[name], role) : [],
  );
}

function numberedIn(attributes: JsonObject): Conversation {
  const messages = new Map<number, Conversation[number]>();
  for (const [name, value] of Object.entries(attributes)) {
    const [, first, second, number, member] = NUMBERED.exec(name) ?? [];
    if (!member) continue;
    const isAnswer = first === 'completion' || second === 'output';
    const place = Number(number) + (isAnswer ? 1e9 : 0);
    const message = messages.get(place) ?? { role: isAnswer ? 'assistant' : 'user', text: '' };
    messages.set(place, { ...message, [member === 'role' ? 'role' : 'text']: textOf(value) });
  }
  return [...messages].sort(([a], [b]) => a - b).map(([, message]) => message);
}

export function conversationOf({ attributes, events }: Span, logs: LogRecord[]): Conversation {
  const happenings = [
    ...events.map((event) => ({
      ...event,
      body: event.attributes['gen_ai.event.content'] ?? event.attributes,
    })),
    ...logs.map((record) => ({
      ...record,
      name: String(record.eventName ?? record.attributes['event.name']),
    })),
  ];
  const inEvents = happenings.flatMap(({ name, attributes, body }) => {
    const [isMessage, role = 'assistant'] = EVENT.exec(name) ?? [];
    return isMessage ? messagesIn(body, role) : listedIn(attributes);
  });
  // A library that writes them in two places writes the same in both.
  return [listedIn(attributes), numberedIn(attributes), inEvents].find(({ length }) => length > 0) ?? [];
}
