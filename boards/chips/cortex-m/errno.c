/* newlib keeps errno in a structure of 96 bytes of RAM, and sqrtf would bring all of that into an image. */
#include <errno.h>

int *__errno(void)
{
    static int number;
    return &number;
}
