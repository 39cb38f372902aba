/* Any STM32 with at least this much memory. */
MEMORY {
    FLASH : ORIGIN = 0x08000000, LENGTH = 128K
    RAM : ORIGIN = 0x20000000, LENGTH = 16K
}
