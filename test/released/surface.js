// Every name that a user's program can rely on, in a checkout that is built, as lines of text.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { CLEAN_ENV } from '../support/command.js';

const node = async (args, cwd) =>
  (await promisify(execFile)(process.execPath, args, { cwd, env: CLEAN_ENV })).stdout;
const textOf = (...path) => readFileSync(join(...path), 'utf8');
const allOf = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

const ENTRIES = { lanner: 'sdk', 'lanner/otel': 'sdk/otel', 'lanner/hal': 'hal' };

/** Runs in the checkout, where the package's own name resolves through its `exports`. */
const LIST_EXPORTS = `
  import { createRequire } from 'node:module';
  const own = (object) => Object.getOwnPropertyNames(object).filter((name) => !(name in Function.prototype));
  for (const entry of process.argv.slice(1)) {
    const loaded = { import: await import(entry), require: createRequire(process.cwd() + '/')(entry) };
    for (const [how, exported] of Object.entries(loaded))
      for (const [name, value] of Object.entries(exported)) {
        console.log(how, entry, name);
        if (how === 'require' || typeof value !== 'function') continue;
        for (const member of own(value)) if (member !== 'prototype') console.log(how, entry, name + '.' + member);
        for (let from = value.prototype; from && from !== Object.prototype && from !== Error.prototype; from = Object.getPrototypeOf(from))
          for (const member of own(from)) console.log(how, entry, name + '#' + member);
      }
  }`;

async function exportsOf(root) {
  const list = async (flags, entries) =>
    (await node([...flags, '--input-type=module', '-e', LIST_EXPORTS, ...entries], root)).trim().split('\n');
  const inBrowser = await list(['--conditions=browser'], ['lanner', 'lanner/otel']);
  return [...(await list([], Object.keys(ENTRIES))), ...inBrowser.map((line) => `browser ${line}`)];
}

/** The types that an entry exports, and their members, which include the options of every function. */
function typesOf(root) {
  return Object.entries(ENTRIES).flatMap(([entry, folder]) => {
    const index = textOf(root, 'dist', folder, 'index.d.ts');
    return [...index.matchAll(/^export (?:type )?\{(.*)\} from '(\..*)\.js'/gm)].flatMap(([, list, from]) => {
      const declarations = textOf(root, 'dist', folder, `${from}.d.ts`);
      return allOf(list, /(\w+) *(?:,|$)/g).flatMap((name) => {
        const body = new RegExp(`^export (?:interface|declare class) ${name}\\b.*\\{$([^]*?)^\\}`, 'm').exec(
          declarations,
        );
        const members = allOf(body?.[1] ?? '', /^ {4}(?:readonly |static |get )*(\w+)[?:(<]/gm);
        return [name, ...members.map((member) => `${name}.${member}`)].map((each) => `type ${entry} ${each}`);
      });
    });
  });
}

async function commandsOf(root) {
  const helpOf = (...words) => node([join(root, 'dist/lanner.js'), ...words, '--help'], root);
  const commands = allOf(/^Commands:$(.*?)^$/ms.exec(`${await helpOf()}\n`)[1], /^ {2}(?!help)([a-z]+)/gm);
  const lines = [];
  for (const command of commands) {
    const help = await helpOf(command);
    const flags = allOf(help, /^ {2}((?:-\w, )?--[\w-]+(?: [<[])?)/gm).flatMap((flag) =>
      flag.replace(/ <$/, ' VALUE').replace(/ \[$/, '').split(', '),
    );
    lines.push(`command ${command}`, ...flags.map((flag) => `flag ${command} ${flag}`));
    lines.push(...allOf(help, /\b(LANNER_[A-Z_]*[A-Z])\b/g).map((name) => `variable ${name}`));
  }
  return lines;
}

/** From the lists that the readers of settings check keys against, wherever in the package their files are. */
function settingsOf(root) {
  const sourceOf = (folder, name) => {
    const paths = readdirSync(join(root, folder), { recursive: true });
    return textOf(
      root,
      folder,
      paths.find((path) => basename(path) === name),
    );
  };
  const listIn = (text, start) => text.slice(text.indexOf(start)).split(/^[\]}]/m)[0];
  const keysIn = (text, start) => allOf(listIn(text, start), /^ {2}'([\w.]+)',$/gm);
  const server = allOf(listIn(sourceOf('cli/src', 'definitions.ts'), 'interface Settings'), /^ {2}(\w+):/gm);
  const sdk = readFileSync(join(root, 'dist/sdk/index.js'), 'utf8');
  return [
    ...server.map((name) => `setting ${name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}`),
    ...keysIn(sourceOf('protocol/src', 'setting-keys.ts'), 'SETTING_KEYS').map((key) => `setting sdk ${key}`),
    ...keysIn(sourceOf('cli/src', 'target-keys.ts'), 'const KEYS').map((key) => `setting forward ${key}`),
    ...allOf(sdk, /\b((?:LANNER|OTEL)_[A-Z_]*[A-Z])\b/g).map((name) => `variable sdk ${name}`),
  ];
}

/** Each member that a schema has, at any depth, by its path. */
function membersOf(schema, description, path, seen = []) {
  if (!schema || seen.includes(schema)) return [];
  const inside = (next, nextPath = path) => membersOf(next, description, nextPath, [...seen, schema]);
  if (schema.$ref)
    return inside(
      schema.$ref
        .split('/')
        .slice(1)
        .reduce((at, key) => at[key], description),
    );
  return [
    ...Object.entries(schema.properties ?? {}).flatMap(([name, member]) => [
      `${path}.${name}`,
      ...inside(member, `${path}.${name}`),
    ]),
    ...[schema.items, schema.oneOf, schema.anyOf, schema.allOf].flat().flatMap((each) => inside(each)),
  ];
}

async function routesOf(url) {
  const description = await (await fetch(`${url}/api/v1/openapi.json`)).json();
  const routes = Object.entries(description.paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, { parameters = [], requestBody, responses }]) => {
      const route = `route ${method.toUpperCase()} ${path}`;
      const bodyOf = (message, name) =>
        membersOf(message?.content?.['application/json']?.schema, description, `${route} ${name}`);
      return [
        route,
        ...parameters.map(({ name }) => `${route} ?${name}`),
        ...bodyOf(requestBody, 'request'),
        ...bodyOf(responses[200], 'answer'),
      ];
    }),
  );
  const metrics = allOf(await (await fetch(`${url}/metrics`)).text(), /^# TYPE (lanner_\w+)/gm);
  return [...routes, ...metrics.map((name) => `metric ${name}`)];
}

function pagesOf(root) {
  const app = join(root, 'dashboard/src/app');
  return ['.', ...readdirSync(app, { recursive: true })]
    .filter((path) => existsSync(join(app, path, 'page.tsx')))
    .map((path) => `page /${path === '.' ? '' : path.replaceAll('\\', '/')}`);
}

/** `url` is that of a Lanner that runs from this checkout. */
export async function surfaceOf(root, url) {
  const parts = [
    exportsOf(root),
    typesOf(root),
    commandsOf(root),
    settingsOf(root),
    routesOf(url),
    pagesOf(root),
  ];
  return [...new Set((await Promise.all(parts)).flat())].sort();
}
