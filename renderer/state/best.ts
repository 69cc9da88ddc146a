import { onMount } from 'svelte';

const listeners = new Set<(best: unknown) => void>();

export const announceBest = (best: unknown): void => listeners.forEach((listener) => listener(best));

/** Hears of a running solver's current best, in the form that its call sends, while the calling component is mounted. */
export function onBest(listener: (best: unknown) => void): void {
  onMount(() => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  });
}
