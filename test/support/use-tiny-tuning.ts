// Import this first, and the source that a test loads after it has the tiny tuning.
jest.mock('../../src/system/tuning', () => jest.requireActual('./tiny-tuning'));
