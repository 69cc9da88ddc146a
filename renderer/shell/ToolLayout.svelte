<!--
  @component
  What every tool renders: its viewer with a bar of controls under it, and its panel.
-->
<script lang="ts">
  import { FolderSearch, ImageOff } from '@lucide/svelte';
  import type { Snippet } from 'svelte';
  import type { ImageInfo } from '../../main/projects/overview.ts';
  import { call } from '../state/bridge.ts';
  import type { Badge, Workspace } from '../state/workspace.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import ZoomControls from '../viewer/ZoomControls.svelte';
  import ChangedBanner from './ChangedBanner.svelte';

  interface Props {
    workspace: Workspace;
    /** The tool's mark on each photograph in the filmstrip. */
    badgeOf?: (image: ImageInfo) => Badge | undefined;
    stage: Snippet;
    /** Shares its bar with the zoom controls. */
    controls?: Snippet;
    panel: Snippet;
    /** An `ExportDialog`, mounted when the user asks to export. */
    exportDialog: Snippet;
  }

  const { workspace, badgeOf, stage, controls, panel, exportDialog }: Props = $props();

  $effect(() => {
    workspace.badgeOf = badgeOf;
    return () => (workspace.badgeOf = undefined);
  });
</script>

<main>
  {#if workspace.image?.missing}
    <Empty
      icon={ImageOff}
      title="{workspace.image.name} is missing"
      text="It was at {workspace.image
        .path}, seen from the project. Show where it is now, and every missing photograph there is recognised by its content."
    >
      <button class="primary large" onclick={() => call('photos.relink')}><FolderSearch />Find in folder…</button>
    </Empty>
  {:else}
    {#if workspace.image?.changed}<ChangedBanner image={workspace.image} />{/if}
    {@render stage()}
  {/if}
  <div class="row controls">
    {@render controls?.()}
    <div class="row zoom"><ZoomControls viewport={workspace.viewport} /></div>
  </div>
</main>
<aside aria-label="Tool">{@render panel()}</aside>
{#if workspace.exporting}{@render exportDialog()}{/if}

<style>
  main {
    display: flex;
    flex-direction: column;
  }

  .controls {
    flex: none;
    flex-wrap: wrap;
    min-height: 42px;
    padding: 6px 10px;
    border-top: 1px solid var(--edge);
    background: var(--panel);
    container-type: inline-size;
  }

  .zoom {
    margin-left: auto;
  }

  aside {
    overflow: hidden auto;
    border-left: 1px solid var(--edge);
    background: var(--panel);
  }
</style>
