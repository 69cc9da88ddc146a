<!--
  @component
  Lines against a count from 1, such as frames or iterations. The legend reads out the point under the pointer,
  or else the marked one.
-->
<script lang="ts" module>
  export interface Series {
    label: string;
    /** Null leaves a gap. */
    values: (number | null)[];
  }
</script>

<script lang="ts">
  import { MediaQuery } from 'svelte/reactivity';
  import uPlot from 'uplot';
  import 'uplot/dist/uPlot.min.css';

  interface Props {
    title: string;

    series: Series[];
    format?: (value: number) => string;
    range?: [number, number];
    /** The index of the point to mark. */
    marked?: number;
    onpick?: (index: number) => void;
  }

  const { title, series, format = (value) => value.toPrecision(3), range, marked, onpick }: Props = $props();

  const HEIGHT = 96;
  const MOST_DOTS = 40;
  const COLOURS = ['--accent', '--warn', '--good', '--bad'];
  const WHOLE_STEPS = [1, 10, 100, 1000].flatMap((power) => [power, 2 * power, 5 * power]);

  const light = new MediaQuery('prefers-color-scheme: light');

  /** With as many digits as it takes to tell them apart. */
  function labelsOf(ticks: number[]): string[] {
    for (let digits = 3; ; digits++) {
      const labels = ticks.map(
        new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: digits }).format,
      );
      if (new Set(labels).size === ticks.length || digits === 6) return labels;
    }
  }

  let width = $state(0);
  let hovered = $state<number | null>();
  const length = $derived(Math.max(...series.map(({ values }) => values.length)));
  const shown = $derived(hovered ?? marked ?? length - 1);

  function draw(holder: HTMLElement): (() => void) | undefined {
    if (width === 0) return undefined;
    const style = getComputedStyle(holder);
    const colour = (name: string): string => style.getPropertyValue(name);
    const line = { stroke: colour('--line'), width: 1 };
    const axis = { stroke: colour('--muted'), font: `10px ${style.fontFamily}`, ticks: { show: false }, gap: 4 };
    const markedCount = marked === undefined ? undefined : marked + 1;

    function drawMark({ ctx, bbox, valToPos }: uPlot): void {
      if (markedCount === undefined) return;
      ctx.fillStyle = colour('--muted');
      ctx.fillRect(Math.round(valToPos(markedCount, 'x', true)), bbox.top, devicePixelRatio, bbox.height);
    }

    const options: uPlot.Options = {
      width,
      height: HEIGHT,
      padding: [6, 8, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false } },
      scales: { x: { time: false }, y: range ? { range } : {} },
      axes: [
        { ...axis, size: 18, incrs: WHOLE_STEPS, space: 28, grid: { show: false } },
        {
          ...axis,
          size: (_plot, labels) => 8 + 6.5 * Math.max(4, ...(labels ?? []).map(({ length }) => length)),
          space: 22,
          grid: line,
          values: (_plot, ticks) => labelsOf(ticks),
        },
      ],
      series: [
        {},
        ...series.map((_, index) => {
          const stroke = colour(COLOURS[index % COLOURS.length]);
          return { stroke, width: 1.5, points: { show: length <= MOST_DOTS, size: 4, fill: stroke } };
        }),
      ],
      hooks: { drawAxes: [drawMark], setCursor: [({ cursor }) => (hovered = cursor.idx)] },
    };
    const counts = Array.from({ length }, (_, index) => index + 1);
    const plot = new uPlot(options, [counts, ...series.map(({ values }) => values)], holder);
    plot.over.addEventListener('click', () => typeof hovered === 'number' && onpick?.(hovered));
    return () => plot.destroy();
  }
</script>

<figure bind:clientWidth={width}>
  <figcaption class="row hint">
    <span class="grow truncate">{title}</span>
    {#each series as { label, values }, index (label)}
      {@const value = values[shown]}
      <i class="dot" style:margin-left="4px" style:background="var({COLOURS[index % COLOURS.length]})"></i>
      <span class="number">{label} {typeof value === 'number' ? format(value) : '–'}</span>
    {/each}
  </figcaption>
  {#key light.current}
    <div class:pickable={onpick} style:height="{HEIGHT}px" {@attach draw}></div>
  {/key}
</figure>

<style>
  .pickable {
    cursor: pointer;
  }
</style>
