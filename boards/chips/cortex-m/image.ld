/*
 * `picket build` defines the BOARD_* symbols from board.json. There are no memory regions to overflow here: it
 * compares the sizes with the chip's limits itself, so that it can say by how much an image is too large.
 */
ENTRY(on_reset)

PHDRS
{
    vectors PT_LOAD;
    code PT_LOAD;
    data PT_LOAD;
}

SECTIONS
{
    .vectors BOARD_FLASH_ADDRESS : { KEEP(*(.vectors)) } :vectors

    .text MAX(BOARD_CODE_ADDRESS, .) :
    {
        KEEP(*(.label))
        *(.text .text.* .rodata .rodata.*)
        . = ALIGN(8);
    } :code

    .stacks BOARD_RAM_ADDRESS (NOLOAD) :
    {
        ld_stack_bottom = .;
        . += BOARD_STACK_BYTES;
        ld_stack_top = .;
        . += 256;
        ld_handler_stack_top = .;
        *(.noinit)
        . = ALIGN(8);
    } :NONE

    .data : AT(LOADADDR(.text) + SIZEOF(.text))
    {
        ld_data_start = .;
        *(.data .data.*)
        . = ALIGN(8);
        ld_data_end = .;
    } :data
    ld_data_load = LOADADDR(.data);

    .bss (NOLOAD) :
    {
        ld_bss_start = .;
        *(.bss .bss.* COMMON)
        . = ALIGN(8);
        ld_bss_end = .;
    } :NONE

    ld_heap_start = ld_bss_end;
    ld_heap_end = BOARD_RAM_ADDRESS + BOARD_RAM_BYTES;

    /DISCARD/ : { *(.ARM.exidx* .ARM.extab*) }
}
