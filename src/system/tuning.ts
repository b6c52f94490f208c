// Settings that change only the time and the memory that a run takes. The tests also run with tiny ones in their
// place (test/support/tiny-tuning.ts), so that small mail crosses every boundary that large mail does.

/** How many bytes are decoded, searched or written at a time. As a string, they just fit V8's young generation. */
export const CHUNK_SIZE: number = 120 * 1024;
/** How many bytes a stream gives at a time. */
export const STREAM_CHUNK_SIZE: number = 512 * 1024;
/** How much of one message is held in memory at a time. Most messages fit, and so take one system call. */
export const WINDOW_SIZE: number = 1 << 20;
/** A job is given at most so many messages at a time. */
export const BATCH_MESSAGES: number = 512;
/** A batch is full once it has so many bytes. */
export const BATCH_BYTES: number = 512 << 10;
/** Batches start after so many messages, which spares a short run the loading of the kernel. */
export const BATCHES_AFTER: number = 8;
/** Whether jobs start with the first message, and get their share even before they are ready. */
export const JOBS_START_AT_ONCE: boolean = false;
/** So many files, or bytes, are written before the run waits for them to be on the disk. */
export const SYNC_FILES: number = 4096;
export const SYNC_BYTES: number = 512 << 20;
/** So many small files, or bytes of them, wait in memory and are then written one after another. */
export const QUEUED_FILES: number = 64;
export const QUEUED_BYTES: number = 512 << 10;
/** So many notes of what has been stored wait in memory. Any more go to a temporary file. */
export const HELD_NOTES: number = 8192;
