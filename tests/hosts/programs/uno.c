/* Runs a sketch on a simulated Uno until it has printed a line, which goes to standard error. What
   it sends goes to standard output as a capture: the levels of pins 13, 11 and 10, or with an
   address, the writes to an I2C chip there. That chip's status has IKR from its third read on.

   usage: uno SKETCH.elf [ADDRESS] */
#include <stdio.h>
#include <stdlib.h>

#include <simavr/avr_ioport.h>
#include <simavr/avr_twi.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

#define HZ 16000000
#define LONGEST_S 10

static avr_t *avr;
static int address, has_spoken;

static void on_letter(avr_irq_t *irq, uint32_t letter, void *unused)
{
    fputc(letter, stderr);
    has_spoken |= letter == '\n';
}

static void on_level(avr_irq_t *irq, uint32_t level, void *code)
{
    printf("#%llu %d%s\n", avr->cycle * 1000ull / (HZ / 1000000), level & 1, (char *)code);
}

static void on_message(avr_irq_t *irq, uint32_t value, void *reply)
{
    static int selected, count, reads;
    static unsigned char bytes[32];
    static avr_cycle_count_t last;
    avr_twi_msg_t message = ((avr_twi_msg_irq_t){.u.v = value}).u.twi;
    if (message.msg & TWI_COND_STOP && count > 0) {
        printf("sleep %f\ni2ctransfer -y 1 w%d@%#x", (double)(avr->cycle - last) / HZ, count, address);
        for (int at = 0; at < count; at++) printf(" 0x%02x", bytes[at]);
        puts("");
        last = avr->cycle, count = 0;
    }
    if (message.msg & TWI_COND_START) selected = message.addr >> 1 == address ? message.addr : 0;
    if (!selected) return;
    if (message.msg & TWI_COND_WRITE) bytes[count++ % sizeof bytes] = message.data;
    if (message.msg & (TWI_COND_START | TWI_COND_WRITE)) avr_raise_irq(reply, avr_twi_irq_msg(TWI_COND_ACK, selected, 1));
    if (message.msg & TWI_COND_READ) avr_raise_irq(reply, avr_twi_irq_msg(TWI_COND_READ, selected, ++reads >= 3 ? 0x84 : 0x80));
}

/* The simulator's own messages would spoil the capture. */
static void be_quiet(avr_t *avr, int level, const char *format, va_list values) {}

int main(int count, char **words)
{
    static elf_firmware_t firmware;
    uint32_t no_flags = 0;
    avr_global_logger_set(be_quiet);
    if (count < 2 || elf_read_firmware(words[1], &firmware)) return 2;
    avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    firmware.frequency = HZ;
    avr_load_firmware(avr, &firmware);
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), on_letter, NULL);
    if (count > 2) {
        address = strtol(words[2], NULL, 0);
        avr_irq_t *reply = avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_INPUT);
        avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_OUTPUT), on_message, reply);
    } else {
        static char *codes[] = {"D13", "D11", "D10"};
        puts("$timescale 1 ns $end");
        for (int wire = 0; wire < 3; wire++) {
            printf("$var wire 1 %s %s $end\n", codes[wire], codes[wire]);
            /* Port B begins at the Uno's pin 8. */
            avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), atoi(codes[wire] + 1) - 8), on_level, codes[wire]);
        }
        puts("$enddefinitions $end\n#0 0D13 0D11 1D10");
    }
    while (!has_spoken && avr->cycle < (avr_cycle_count_t)LONGEST_S * HZ && avr_run(avr) < cpu_Done) {}
    return !has_spoken;
}
