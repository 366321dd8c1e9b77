import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseCfg, parseCfgFile } from '../dist/index.js';
import { scratchFolder } from './fixtures/program.js';

test.each([
  ['k = one', 'one'],
  ["k='one'", 'one'],
  ['k = "two words"', 'two words'],
  ['k =', ''],
  ["k = ''", ''],
  ['k = a b c', ['a', 'b', 'c']],
  [`k = 'a' b "c d" ''`, ['a', 'b', 'c d', '']],
  [`k = 'a'\n    b\n\n    # aside\n    "c"`, ['a', 'b', 'c']],
  ['k =\r\n  a=1\r\n  [b]', ['a=1', '[b]']],
  ['k = a  # aside\n  b ; aside', ['a', 'b']],
  ['k = #fff a;b "# c"', ['#fff', 'a;b', '# c']],
  [`k = it's`, "it's"],
  ['k = postgres://h/db?a=1', 'postgres://h/db?a=1'],
  ['k = C:\\logs\\new', 'C:\\logs\\new'],
  ['\uFEFFk = first\nk = last', 'last'],
])('%j gives %j', (text, value) => {
  expect(parseCfg(text)).toEqual({ '': { k: value } });
});

test('sections are trimmed, may be indented, and may be reopened', () => {
  expect(parseCfg('; aside\n[ a b ] # aside\n  x = 1\n  y = 2\n[c]\n[a b]\nz = 3')).toEqual({
    '': {},
    'a b': { x: '1', y: '2', z: '3' },
    c: {},
  });
});

test('__proto__ is plain data', () => {
  expect(JSON.stringify(parseCfg('[__proto__]\n__proto__ = x'))).toBe(
    '{"":{},"__proto__":{"__proto__":"x"}}',
  );
});

test.each(['[open', '[]', '[a] b', 'bare', '= 1', 'k = "open', `k = 'a'b`])('%j names its line', (line) => {
  expect(() => parseCfg(`# aside\n\n${line}`)).toThrow(/^line 3: /);
});

test.each([
  ["'val1' 'val2' 'val3'"],
  ['"val1" "val2" "val3"'],
  ["'val1' val2 'val3'  "],
  [`'val1' "val2" 'val3'`],
  [`"val1" 'val2' "val3"`],
  ["'val1'\n        'val2'\n        'val3'"],
  [`'val1'\n        val2\n        "val3"`],
])('%j is three values, however they are quoted', (values) => {
  expect(parseCfg(`vrbl1 = ${values}`)[''].vrbl1).toEqual(['val1', 'val2', 'val3']);
});

test('a whole file, with comments in every place', () => {
  const text = `; one\n# two\nfirst = ""     # aside\n[sect1]       # aside\nslug = {mod_name}\nvrbl1 = val1
        val2  ; aside\n[section b]\n[  section c  ]   # aside\nversion = 0.0.2`;
  expect(parseCfg(text)).toEqual({
    '': { first: '' },
    sect1: { slug: '{mod_name}', vrbl1: ['val1', 'val2'] },
    'section b': {},
    'section c': { version: '0.0.2' },
  });
});

test('a file is read by its path, also in UTF-16, and an error names it', () => {
  const path = join(scratchFolder(), 'app.cfg');
  expect(() => parseCfgFile(path)).toThrow(expect.objectContaining({ code: 'ENOENT' }));
  writeFileSync(path, '\uFEFF[shop]\r\nname = café', 'utf16le');
  expect(parseCfgFile(path)).toEqual({ '': {}, shop: { name: 'café' } });
  writeFileSync(path, '[shop]\nname');
  expect(() => parseCfgFile(path)).toThrow(`${path}: line 2: expected`);
});
