#ifndef POSIX_H
#define POSIX_H

/* Prints the reason from errno, and exits. */
_Noreturn void posix_fail(const char *what);

/* Maps the file as the board's flash, making it if need be. With NULL, the flash is erased memory. */
void posix_open_flash(const char *file);

/* Sets the stack guard, counting from the caller's frame. */
void posix_guard_stack(void);

#endif
