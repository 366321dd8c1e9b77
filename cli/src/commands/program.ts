import { inspect } from 'node:util';
import { messageOf, SetupError } from '@lanner/collector';
import { Command, CommanderError, Option } from 'commander';
import { SETTINGS, type Settings } from '../settings/definitions.ts';
import { flagOf, variableOf } from '../settings/names.ts';
import { type ResolvedSettings, resolveSettings } from '../settings/resolve.ts';
import { UsageError } from '../settings/usage-error.ts';
import { VERSION } from '../system/package-files.ts';
import { ignoreLostOutput, printable, printError, terminalLog } from '../system/terminal.ts';
import { addClientCommands } from './client-flags.ts';
import { down } from './down.ts';
import { addHalCommand } from './hal-flags.ts';

const EXIT = { done: 0, failed: 1, wrongUsage: 2 };

const EXAMPLES = `
Examples:
  lanner                       start, and open the dashboard
  lanner import app.log        read a log file
  lanner run -- npm test       capture what a program prints
  lanner query level:error     search
  lanner help query            more on a command`;

const UP_EXAMPLES = `
Settings come from flags, then LANNER_* variables, then lanner.toml or lanner.cfg.
Tokens have no flags: LANNER_ADMIN_TOKEN, LANNER_READ_TOKEN and LANNER_INGEST_TOKEN.

Examples:
  lanner                       start, and open the dashboard
  lanner up --demo             also run a small shop that logs
  lanner up --data ./logs      keep everything in this folder
  lanner up --host 0.0.0.0     open it to the network, with a login
  lanner up --forward http://localhost:3100/otlp
  lanner up --database-url postgres://lanner@db/lanner --nats-url nats://broker:4222`;

/** What other programs call a command, which spelling alone would not lead to. */
const OTHER_NAMES = new Map(
  Object.entries({
    start: 'up',
    serve: 'up',
    stop: 'down',
    search: 'query',
    logs: 'query',
    version: '--version',
  }),
);

function createProgram(): Command {
  const program = new Command('lanner')
    .description('An OpenTelemetry log pipeline. With no command, it runs "up".')
    .version(VERSION)
    .addHelpText('after', EXAMPLES)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(printable(text)) });

  const upCommand = program
    .command('up')
    .description('receive, store and serve logs until stopped')
    .addHelpText('after', UP_EXAMPLES);
  withSettings(upCommand, Object.keys(SETTINGS) as (keyof Settings)[], async (settings) =>
    (await import('./up.ts')).up(settings, terminalLog),
  );
  const downCommand = program
    .command('down')
    .description('stop the local instance, such as one that the SDK started')
    .addHelpText('after', '\nExamples:\n  lanner down\n  lanner down --data ./logs');
  withSettings(downCommand, ['data'], ({ data }) => down(data, terminalLog));
  addClientCommands(program);
  addHalCommand(program);
  return program;
}

/** Gives a command the flags of these settings, and runs `action` with the settings from all their sources. */
function withSettings(
  command: Command,
  names: (keyof Settings)[],
  action: (settings: ResolvedSettings) => Promise<void>,
): void {
  command.option('--config <file>', 'read settings from this TOML or .cfg file [LANNER_CONFIG]');
  const options = names.flatMap((name) => {
    const { argument, flag = flagOf(name), help, repeatable } = SETTINGS[name];
    if (!flag) return [];
    const option = new Option(argument ? `${flag} <${argument}>` : flag, `${help} [${variableOf(name)}]`);
    if (repeatable)
      option.argParser((value: string, earlier?: string) => (earlier ? `${earlier},${value}` : value));
    command.addOption(option);
    return { name, key: option.attributeName() };
  });
  command.action(async (values: Record<string, string | boolean | undefined>) => {
    const given = options.filter(({ key }) => command.getOptionValueSource(key) === 'cli');
    const flags = new Map(given.map(({ name, key }) => [name, String(values[key])]));
    const sources = { flags, configFile: values.config?.toString(), env: process.env, folder: process.cwd() };
    await action(
      await resolveSettings({ ...sources, withoutTargets: !names.includes('forward') }, terminalLog),
    );
  });
}

/** Runs one command line and returns its exit status. */
export async function runCommand(args: string[]): Promise<number> {
  ignoreLostOutput();
  const namesCommand = /^(?:[^-]|-[hV]$|--help$|--version$)/.test(args[0] ?? '');
  try {
    const meant = OTHER_NAMES.get(args[0]);
    if (meant) throw new UsageError(`There is no command "${args[0]}". Use "lanner ${meant}".`);
    await createProgram().parseAsync(namesCommand ? args : ['up', ...args], { from: 'user' });
    // A command that has said all there is to say about its failure sets this itself.
    return Number(process.exitCode ?? EXIT.done);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.wrongUsage;
    if (error instanceof Error && error.name === 'OutputClosedError') return EXIT.done;
    const explained =
      error instanceof UsageError ||
      error instanceof SetupError ||
      isExplained(error) ||
      isSystemError(error);
    printError(explained ? messageOf(error) : inspect(error));
    return error instanceof UsageError ? EXIT.wrongUsage : EXIT.failed;
  }
}

/** By name, because their classes are loaded only with the commands that throw them. */
function isExplained(error: unknown): boolean {
  return error instanceof Error && ['BoardError', 'ClientError'].includes(error.name);
}

/** Such as a full disk. Its message names the cause and the file, and a stack trace would add nothing. */
function isSystemError(error: unknown): boolean {
  return error instanceof Error && 'syscall' in error;
}
