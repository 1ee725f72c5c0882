/* Stand-ins for the heavy parts of the C library, which would take a quarter of the web player's size. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define IMPORTED(name) __attribute__((import_module("host"), import_name(name)))

IMPORTED("sin") double host_sin(double x);
IMPORTED("cos") double host_cos(double x);
IMPORTED("tan") double host_tan(double x);
IMPORTED("atan2") double host_atan2(double y, double x);
/* Writes the number as text that ends in a zero byte. */
IMPORTED("formatNumber") void host_format_number(double value, char text[32]);

double sin(double x);
double cos(double x);
double tan(double x);
double atan2(double y, double x);

double sin(double x) { return host_sin(x); }
double cos(double x) { return host_cos(x); }
double tan(double x) { return host_tan(x); }
double atan2(double y, double x) { return host_atan2(y, x); }

/* Knows the conversions that the runtime's messages use: %s, %.4s, %u, %zu and %g. */
int vsnprintf(char *out, size_t room, const char *format, va_list arguments) {
    size_t size = 0;
    for (; *format; format++) {
        char number[32];
        const char *text = format;
        size_t most = 1;
        if (*format == '%') {
            most = format[1] == '.' ? (size_t)(format[2] - '0') : room;
            format += 1 + strspn(format + 1, ".4z");
            text = *format == 's' ? va_arg(arguments, const char *) : number;
            if (text == number) host_format_number(*format == 'g' ? va_arg(arguments, double) : va_arg(arguments, unsigned), number);
        }
        for (; most && *text && size + 1 < room; most--) out[size++] = *text++;
    }
    out[size] = 0;
    return (int)size;
}
