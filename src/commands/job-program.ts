// The program of a job's thread, with the work that it can do for each command.
import { type SettingsData, UserSettings } from '../mh/user-settings';
import { serveBatches } from '../pipeline/jobs/job-thread';
import type { ListOptions, ShowOptions, StoreOptions } from './options';

export type TaskOrders =
  | { name: 'list'; options: ListOptions; settings: SettingsData }
  | { name: 'show'; options: ShowOptions; settings: SettingsData; hasDescribed: boolean }
  | { name: 'stats'; options: ListOptions }
  | { name: 'store'; options: StoreOptions }
  | { name: 'index' };

void serveBatches(async (orders: TaskOrders) => {
  if (orders.name === 'index') return { work: (await import('../index/message-entry')).entryOf };
  if (orders.name === 'stats') return { work: (await import('./list/stats')).statsWork(orders.options) };
  if (orders.name === 'store') return (await import('./store/preparing')).preparingTask(orders.options);
  const settings = UserSettings.from(orders.settings);
  if (orders.name === 'list') return (await import('./list/lister')).Lister.of(settings, orders.options);
  return (await import('./show/show-text')).showTask(settings, orders.options, orders.hasDescribed);
});
