import type { Notice } from '../../main/api/events.ts';
import { toFailure } from '../../native-worker/api/errors.ts';

export interface ShownNotice extends Notice {
  action?: { label: string; run: () => unknown };
}

const MOST_SHOWN = 4;
const READING_MS = 7000;

/** Messages over the corner of the viewer. Warnings and errors stay until they are dismissed. */
class Notices {
  shown = $state.raw<ShownNotice[]>([]);

  show(notice: ShownNotice): void {
    this.shown = [...this.shown.filter(({ message }) => message !== notice.message), notice].slice(-MOST_SHOWN);
    if (notice.tone === 'info') setTimeout(() => this.dismiss(notice), READING_MS);
  }

  /** Says what was done, as a warning if there were any. */
  report(message: string, warnings: string[], action?: ShownNotice['action']): void {
    this.show({ tone: warnings.length > 0 ? 'warning' : 'info', message, details: warnings, action });
  }

  showError(error: unknown): void {
    const { kind, message } = toFailure(error);
    if (kind !== 'cancelled') this.show({ tone: 'error', message });
  }

  dismiss(notice: ShownNotice): void {
    this.shown = this.shown.filter((other) => other !== notice);
  }
}

export const notices = new Notices();
