// Stands in for src/system/tuning.ts. The sizes are odd, so that the boundaries fall everywhere.
export const CHUNK_SIZE = 7;
/** zlib takes no less than 64. */
export const STREAM_CHUNK_SIZE = 66;
export const WINDOW_SIZE = 512;
export const BATCH_MESSAGES = 3;
export const BATCH_BYTES = 1500;
export const BATCHES_AFTER = 0;
export const JOBS_START_AT_ONCE = true;
export const SYNC_FILES = 3;
export const SYNC_BYTES = 1500;
export const QUEUED_FILES = 2;
export const QUEUED_BYTES = 1000;
export const HELD_NOTES = 2;
