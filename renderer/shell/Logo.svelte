<script lang="ts">
  const { size }: { size: number } = $props();
</script>

<svg width={size} height={size} viewBox="0 0 24 24" fill="none" stroke-width="1.7" aria-hidden="true">
  <rect
    x="4.5"
    y="4.5"
    width="15"
    height="15"
    rx="2.5"
    stroke="var(--muted)"
    transform="rotate(-20 12 12)"
    opacity="0.7"
  />
  <rect x="4.5" y="4.5" width="15" height="15" rx="2.5" stroke="var(--accent)" />
  <circle cx="12" cy="12" r="1.7" fill="var(--accent)" />
</svg>
