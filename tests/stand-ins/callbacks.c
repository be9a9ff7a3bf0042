/* Runs an exported header's power-on function, and prints what it sends as a capture. An I2C chip
   follows ABSENT and READY_AFTER, as the stand-in for i2ctransfer does. */
#include <stdio.h>
#include <stdlib.h>

#define JOINED(part, suffix) part##suffix
#define OF(part, suffix) JOINED(part, suffix)

#ifdef I2C
static int write_bytes(void *reads, const unsigned char *bytes, unsigned count)
{
    (void)reads;
    if (getenv("ABSENT")) return 1;
    printf("i2ctransfer -y 1 w%u@%#x", count, I2C);
    while (count--) printf(" 0x%02x", *bytes++);
    return puts("") < 0;
}

static int read_status(void *reads, unsigned char *status)
{
    *status = ++*(long *)reads >= atol(getenv("READY_AFTER")) ? 0x84 : 0x80;
    return 0;
}

static void wait_ms(void *reads, unsigned ms) { (void)reads, printf("sleep %g\n", ms / 1000.0); }
#define CALLBACKS write_bytes, read_status, wait_ms
#else
static void set(void *us, int wire, int level) { printf("#%ld000 %d%c\n", *(long *)us, level, "cdl"[wire]); }
static void wait_us(void *us, unsigned more) { *(long *)us += more; }
static void wait_ms(void *us, unsigned ms) { wait_us(us, 1000 * ms); }
#define CALLBACKS set, wait_us, wait_ms
#endif

int main(void)
{
    long count = 0;
    const struct OF(PART, _bus) bus = {&count, CALLBACKS};
#ifndef I2C
    puts("$timescale 1 ns $end\n$var wire 1 c a $end\n$var wire 1 d b $end\n$var wire 1 l c $end\n$enddefinitions $end");
#endif
    const char *failure = OF(PART, _power_on)(&bus);
    return failure && fprintf(stderr, "%s\n", failure);
}
