import { on } from 'svelte/events';
import type { Size } from '../../native-worker/api/geometry.ts';
import type { Workspace } from '../state/workspace.svelte.ts';
import type { ViewCamera } from '../viewer/viewport.svelte.ts';

const REST_MS = 300;

/** Restores the zoom and pan that the project was left at, and saves them whenever they come to rest. */
export function rememberCamera(current: () => Workspace): void {
  const workspace = current();
  const { viewport } = workspace;
  const saved = workspace.remembered<{ content: Size; camera: ViewCamera | null } | null>('camera', null);
  Object.assign(viewport, $state.snapshot(saved.value));

  $effect(() => {
    const { content, camera } = viewport;
    const save = (): void => void (saved.value = { content, camera });
    const timer = setTimeout(save, REST_MS);
    const stopListening = on(window, 'beforeunload', save);
    return () => {
      clearTimeout(timer);
      stopListening();
    };
  });
}
