// The one bundle has the programs of the main thread and of a job's, so that both start from the same code cache.

/** src/start.ts passes it. */
declare const program: 'main' | 'job';

void (program === 'job' ? import('./commands/job-program') : import('./main'));
