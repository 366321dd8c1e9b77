/** The commands that talk to a running Lanner. Each one's code is loaded only when it is run. */

import type { Command } from 'commander';
import { withConnectionFlags } from '../client/connection.ts';
import { terminalLog } from '../system/terminal.ts';

const TIME = 'a time such as 2026-05-01T12:00:00Z, or a duration ago such as 15m';

function withRange(command: Command): Command {
  return command.option('--since <time>', `from ${TIME}`).option('--until <time>', 'before this time');
}

function withSignal(command: Command): Command {
  return command.option('--signal <name>', 'logs or traces (default: logs)');
}

function withReading(command: Command): Command {
  return command
    .option(
      '--timezone <zone>',
      "of times that name none, such as UTC or Europe/Berlin (default: this machine's)",
    )
    .option('--year <year>', 'of the first date that has none (default: the latest that fits)')
    .option('--date-order <order>', 'dmy, mdy or ymd, for dates such as 01/02/2024')
    .option(
      '--pattern <pattern>',
      "names the parts of a line of your own, as in '<time> [<level>] <message>'",
    )
    .option('--encoding <name>', 'of text that is not Unicode (default: Windows-1252)');
}

/** An argument such as `-healthcheck` is part of the query. A mistyped flag is still an error. */
function withQuery(command: Command, help = 'what to match (default: everything)'): Command {
  const seeHelp = `"lanner help ${command.name()}" lists the flags.`;
  return command
    .argument('[query...]', help)
    .option('--regex <expression>', "which the body, or a span's name, must match as well")
    .allowUnknownOption()
    .helpOption('--help')
    .hook('preAction', ({ args }) => {
      if (args.length === 1 && args[0] === '-h') command.help();
      const flag = args.find((arg) => /^--\w/.test(arg));
      if (flag) command.error(`error: unknown option '${flag}'. ${seeHelp}`);
      for (const arg of args.filter((each) => /^-[a-z]$/i.test(each)))
        terminalLog.warn(`${arg} is no flag, so it leaves out the word "${arg[1]}". ${seeHelp}`);
    });
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function finish(command: Command, examples: string[]): Command {
  return withConnectionFlags(command).addHelpText(
    'after',
    `\nExamples:\n${examples.map((line) => `  ${line}`).join('\n')}`,
  );
}

export function addClientCommands(program: Command): void {
  finish(
    withSignal(withRange(withQuery(program.command('query').description('search the logs, or the spans'))))
      .option('--limit <number>', 'the newest so many, printed oldest first (default: 100)')
      .option('--order <order>', 'asc or desc: start from that end, and print in that order')
      .option('--format <format>', 'text, json (a record a line) or csv (default: text)')
      .option('--count', 'print only the number of matches')
      .option('--patterns', 'list repeated messages with their counts'),
    [
      'lanner query level:error --since 1h',
      "lanner query 'service:shop status:>=500' --format json | jq .body",
      'lanner query --patterns --since 1d',
    ],
  ).action(async (words, flags) => (await import('./query.ts')).query(words, flags));

  finish(
    withSignal(
      withRange(withQuery(program.command('stats').description('count, add up and rank the matches'))),
    )
      .option(
        '--measure <measure>',
        'count(), rate(), share(QUERY), or of a field: distinct, sum, avg, min, max, last, p95 and so on. Repeatable (default: count())',
        repeated,
      )
      .option('--by <field>', 'a row for each value. Repeatable', repeated)
      .option('--step <duration>', 'also split by time, as in 1m or auto')
      .option('--extract <template>', "makes fields of parts of the message, as in 'took <ms> ms'")
      .option('--order <order>', 'asc or desc, by the first measure (default: desc)')
      .option('--limit <number>', 'groups (default: 100)')
      .option('--format <format>', 'text, json or csv (default: text)'),
    [
      "lanner stats --measure 'p95(duration_ms)' --by route",
      'lanner stats level:error --by user_id --limit 10',
      "lanner stats --measure 'share(level:error)' --by service --step 1m --since 15m",
    ],
  ).action(async (words, flags) => (await import('./stats.ts')).stats(words, flags));

  finish(
    withSignal(withQuery(program.command('tail').description('print records as they arrive')))
      .option('--lines <number>', 'start with this many stored ones')
      .option('--since <time>', `start with the stored ones from ${TIME}`)
      .option('--format <format>', 'text, json or csv (default: text)'),
    ['lanner tail', "lanner tail 'level:>=warn' -healthcheck --lines 20"],
  ).action(async (words, flags) => (await import('./tail.ts')).tail(words, flags));

  finish(
    withRange(withQuery(program.command('traces').description('list the traces in which a span matches')))
      .option('--sort <order>', 'time or duration (default: time)')
      .option('--limit <number>', 'the newest or longest so many (default: 20)')
      .option('--format <format>', 'text, json or csv (default: text)'),
    ['lanner traces status:error --since 1h', "lanner traces 'service:shop duration:>1.5s' --sort duration"],
  ).action(async (words, flags) => (await import('./traces.ts')).traces(words, flags));

  finish(
    program
      .command('trace')
      .description('show one trace as a waterfall, with its log records')
      .argument('<id>', "the trace's id")
      .option('--all', 'list repeated spans one by one')
      .option('--format <format>', 'text or json (default: text)'),
    ['lanner trace 4bf92f3577b34da6a3ce929d0e0e4736'],
  ).action(async (id, flags) => (await import('./trace.ts')).trace(id, flags));

  finish(
    withReading(
      program
        .command('import')
        .description('read log files of any common format')
        .argument('<path...>', 'files, folders, or - for standard input')
        .option('--service <name>', "for all the records (default: their own, else the file's name)")
        .option('-f, --follow', 'go on reading as the files grow and rotate')
        .option('--dry-run', 'show how the first records would be read, and import nothing')
        .option(
          '--decimal <mark>',
          "point or comma, for a table's numbers such as 1.500 (default: as its other numbers show)",
        ),
    ),
    [
      'lanner import app.log /var/log/nginx',
      'kubectl logs my-pod | lanner import - --service my-pod',
      'lanner import /var/log/syslog --follow --timezone UTC',
      "lanner import app.log --pattern '<time> [<level>] <user> <message>' --dry-run",
    ],
  ).action(async (paths, flags) =>
    flags.dryRun
      ? (await import('../import/dry-run.ts')).dryRun(paths, flags)
      : (await import('./import.ts')).importFiles(paths, flags),
  );

  finish(
    withReading(
      program
        .command('run')
        .description('run a program, and capture what it prints')
        .argument('<command...>', 'the program and its arguments')
        .option('--service <name>', "for its records (default: the program's name)")
        .option('--otel', "also point the program's OpenTelemetry SDK at Lanner")
        .passThroughOptions(),
    ),
    [
      'lanner run -- npm test',
      'lanner run --service trainer -- python train.py --epochs 3',
      'lanner run --otel -- opentelemetry-instrument python app.py',
    ],
  ).action(async (command, flags) => (await import('./run.ts')).runProgram(command, flags));

  finish(
    withRange(
      withQuery(
        withSignal(
          program
            .command('export')
            .description('write all matches to standard output, or to a Postgres table'),
        ),
      ),
    )
      .option('--format <format>', 'json, csv or otlp (default: json)')
      .option('--limit <number>', 'only the oldest so many')
      .option('--table <name>', 'fill this table, in place of what an earlier export put there')
      .option('--follow', 'keep the table current until stopped'),
    [
      'lanner export --format otlp | gzip > backup.jsonl.gz',
      'lanner export service:shop --since 7d --format csv > shop.csv',
      'lanner export level:error --table errors --follow',
    ],
  ).action(async (words, flags) => (await import('./export.ts')).exportRecords(words, flags));

  finish(
    withRange(
      withQuery(
        withSignal(program.command('delete').description('count the matches, ask, and delete them')),
        'what to delete, or * for everything',
      ),
    )
      .option('--dry-run', 'only count')
      .option('--yes', 'do not ask'),
    [
      'lanner delete service:load-test',
      'lanner delete user_id:4242 --dry-run',
      "lanner delete '*' --until 2026-01-01 --yes",
    ],
  ).action(async (words, flags) => (await import('./delete.ts')).deleteRecords(words, flags));

  finish(
    withRange(program.command('diff').description('compare the messages of two queries, or of two periods'))
      .argument('[a]', 'the query for before (default: everything)')
      .argument('[b]', 'the query for after (default: the same, with A in the period before)')
      .option('--baseline-since <time>', "the start of A's own period")
      .option('--baseline-until <time>', 'its end (default: --since)')
      .option('--regex <expression>', 'which the body must match as well')
      .option('--limit <number>', 'patterns of each kind (default: 50 as text, else all)')
      .option('--format <format>', 'text, json or csv (default: text)'),
    [
      'lanner diff --since 5m',
      'lanner diff service:shop --since 1h --baseline-since 25h --baseline-until 24h',
      'lanner diff service.version:1.4 service.version:1.5',
      "lanner diff 'run:41 level:>=warn' 'run:42 level:>=warn'",
    ],
  ).action(async (a, b, flags) => (await import('./diff.ts')).diff(a, b, flags));

  finish(
    program
      .command('checkpoints')
      .description('list the checkpoints that programs have saved')
      .argument('[name]', 'only this one')
      .option('--service <name>', 'only those of this service')
      .option('--format <format>', 'text, csv, or json, which has their data too (default: text)'),
    ['lanner checkpoints', 'lanner checkpoints model --service trainer --format json | jq .data'],
  ).action(async (name, flags) => (await import('./checkpoints.ts')).checkpoints(name, flags));

  finish(
    program
      .command('demo')
      .description('send the logs and traces of a small shop to a running Lanner, until stopped'),
    ['lanner demo --url https://logs.example'],
  ).action(async (flags) => (await import('./demo.ts')).demo(flags));

  finish(
    program
      .command('status')
      .description('show how Lanner is doing, and how to connect to its Postgres')
      .option('--format <format>', 'text or json (default: text)'),
    ['lanner status', 'lanner status --format json | jq .pending'],
  ).action(async (flags) => (await import('./status.ts')).status(flags));
}
