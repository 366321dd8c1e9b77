/* The pycro protocol on an ATmega328P at 16 MHz. docs/reference/devices-protocols.md has the frames. */

#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <util/delay.h>

#include "pins.h"

enum {
  PING = 0x00,
  PIN_MODE = 0x01,
  DIGITAL_WRITE = 0x02,
  DIGITAL_READ = 0x03,
  ADC_READ = 0x04,
  VERSION = 0x05,
  DIGITAL_READ_ALL = 0x06,
  PWM = 0x07,
  SERVO_ATTACH = 0x08,
  SERVO_WRITE = 0x09,
  AD_HOC = 0xFF,
};

#define HEADER_BYTES 3
#define REQUEST 0x00
#define REPLY 0x01
#define BOARD_NANO 0
#define GREETINGS 3

/* A frame that pauses for this long will not be finished, and the next byte starts a new one. */
#define FRAME_GAP_MS 40

static const uint8_t version[] = {BOARD_NANO, 8, 'l', 'a', 'n', 'n', 'e', 'r', '0', '1'};

/* 256 bytes, so that the indexes wrap by themselves. */
static volatile uint8_t received[256];
static volatile uint8_t received_end;
static volatile uint8_t received_start;

ISR(USART_RX_vect) {
  uint8_t byte = UDR0;
  if ((uint8_t)(received_end + 1) != received_start) received[received_end++] = byte;
}

static uint8_t wait_for_byte(void) {
  for (;;) {
    cli();
    if (received_start != received_end) break;
    /* The instruction after sei always runs, so no byte can slip in between the test and the sleep. */
    sei();
    sleep_cpu();
  }
  sei();
  return received[received_start++];
}

/* Negative after a gap. It counts the time itself, because all three timers belong to the pins. */
static int16_t next_byte_of_frame(void) {
  for (uint16_t waits = 0; received_start == received_end; waits++) {
    if (waits == FRAME_GAP_MS * 100) return -1;
    _delay_us(10);
  }
  return received[received_start++];
}

static void send(uint8_t byte) {
  loop_until_bit_is_set(UCSR0A, UDRE0);
  UDR0 = byte;
}

static void reply(uint8_t third, const uint8_t *rest, uint8_t length) {
  send(HEADER_BYTES + length);
  send(REPLY);
  send(third);
  while (length--) send(*rest++);
}

static void reply_with_pair(uint8_t opcode, uint8_t first, uint8_t second) {
  const uint8_t pair[] = {first, second};
  reply(opcode, pair, sizeof pair);
}

/* A frame of the wrong length, or with a value out of range, does nothing. */
static void obey(uint8_t opcode, const uint8_t *payload, uint8_t length) {
  const uint8_t first = payload[0];
  const uint8_t second = payload[1];
  if (opcode == AD_HOC) {
    reply(AD_HOC, payload, length);
  } else if (length == 0) {
    if (opcode == PING) reply(1, 0, 0);
    if (opcode == VERSION) reply(VERSION, version, sizeof version);
    if (opcode == DIGITAL_READ_ALL) {
      const uint16_t levels = digital_read_all();
      reply_with_pair(opcode, levels >> 8, levels);
    }
  } else if (length == 1) {
    if (opcode == DIGITAL_READ && is_pin(first)) reply(digital_read(first), 0, 0);
    if (opcode == SERVO_ATTACH && is_pin(first)) servo_attach(first);
    if (opcode == ADC_READ && first < ADC_CHANNELS) {
      const uint16_t value = adc_read(first);
      reply_with_pair(opcode, value, value >> 8);
    }
  } else if (length == 2) {
    if (opcode == SERVO_WRITE) servo_write((uint16_t)first << 8 | second);
    if (!is_pin(first)) return;
    if (opcode == PIN_MODE && second <= MODE_PULL_UP) pin_mode(first, second);
    if (opcode == DIGITAL_WRITE && second <= 1) digital_write(first, second);
    if (opcode == PWM) pwm_write(first, second);
  }
}

static void serve_frame(void) {
  static uint8_t payload[256 - HEADER_BYTES];
  /* The header slides along the input until it is a plausible one, which skips junk between frames. */
  uint8_t length = wait_for_byte();
  int16_t byte;
  while ((byte = next_byte_of_frame()) != REQUEST || length < HEADER_BYTES) {
    if (byte < 0) return;
    length = byte;
  }
  const int16_t opcode = next_byte_of_frame();
  if (opcode < 0) return;
  length -= HEADER_BYTES;
  for (uint8_t at = 0; at < length; at++) {
    if ((byte = next_byte_of_frame()) < 0) return;
    payload[at] = byte;
  }
  obey(opcode, payload, length);
}

int main(void) {
  /* 115200 baud, 2.1% fast, as in the Arduino core and its bootloader. */
  UCSR0A = _BV(U2X0);
  UBRR0 = 16;
  UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
  pins_begin();
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
  sei();
  for (uint8_t count = 0; count < GREETINGS; count++) send(0);
  for (;;) serve_frame();
}
