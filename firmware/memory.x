/* The STM32F407VG, and QEMU's STM32F405. The core-coupled RAM is left out: DMA cannot reach it. */
MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 1M
  RAM   : ORIGIN = 0x20000000, LENGTH = 128K
}
