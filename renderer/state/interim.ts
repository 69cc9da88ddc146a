import { onMount } from 'svelte';
import type { Interim } from '../../main/api/events.ts';

const listeners = new Set<(interim: Interim) => void>();

export const announceInterim = (interim: Interim): void => listeners.forEach((listener) => listener(interim));

/** Hears what a tool's running job has so far, by image id, for as long as the calling component is mounted. */
export function onInterim<Value>(tool: string, hear: (values: Record<number, Value>) => void): void {
  const listener = (interim: Interim): unknown =>
    interim.tool === tool && hear(interim.values as Record<number, Value>);
  onMount(() => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  });
}
