import type { Command } from 'commander';
import { withConnectionFlags } from '../client/connection.ts';
import type { HalFlags } from '../hal/flags.ts';

const HELP = `
Tasks:
  watch        sample boards into Lanner, until stopped
  list         show the serial ports
  flash        replace the board's sketch with Lanner's firmware, using avrdude
  ping, version, gpio_read, digport, gpio_write, fast_gpio, adc, graphic,
  logger_off, pwm, servo, adhoc
               try one thing, and show the frames; "all" runs these

Examples:
  lanner hal                           find the board, and ping it
  lanner hal watch                     find the board, and chart its analog pins
  lanner hal watch --emulate --for 1m  the same with no hardware
  lanner hal flash --device /dev/ttyUSB0
  lanner hal adc graphic --pin A0 --supply 4.69`;

export function addHalCommand(program: Command): void {
  const command = program
    .command('hal')
    .description('read and drive Arduinos')
    .argument('[task...]', 'what to do, in this order (default: ping)')
    .option(
      '--device <path>',
      'the serial port; for watch, repeatable (default: the only board)',
      (path, earlier: string[] = []) => [...earlier, path],
    )
    .option('--emulate', "run Lanner's firmware on an emulated board")
    .option('--protocol <name>', 'pycro, firmata or lines (default: detected)')
    .option('--baud <rate>', "the port's speed (default: detected)")
    .option('--supply <volts>', 'as measured between 5V and GND (default: 5)')
    .optionsGroup('For watch:')
    .option('--devices <file>', 'boards and pins (default: devices.toml or devices.cfg, if there is one)')
    .option('--for <duration>', 'stop after this long, such as 30s')
    .option('--rate <number>', 'readings a second of each pin (default: 1)')
    .optionsGroup('For the other tasks:')
    .option('--pin <pin>', "in place of the task's own")
    .option('--pulse <min-max>', "a servo's pulses in µs (default: 544-2400)")
    .option('--travel <degrees>', "a servo's travel (default: 180)")
    .option('--no-trace', 'do not show the frames');
  withConnectionFlags(command)
    .addHelpText('after', HELP)
    .action(async (tasks: string[], flags: HalFlags) => (await import('./hal.ts')).runHal(tasks, flags));
}
