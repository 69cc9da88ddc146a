<!--
  @component
  Tells the user what the pointer does now. It goes inside a `Viewer`.
-->
<script lang="ts">
  const { text }: { text: string } = $props();
</script>

<p class="chip" role="status">{text}</p>

<style>
  p {
    top: 10px;
    left: 50%;
    width: max-content;
    max-width: 90%;
    padding: 5px 12px;
    translate: -50%;
    text-align: center;
  }
</style>
