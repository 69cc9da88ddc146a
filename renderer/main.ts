import './state/no-eval.ts';
import '@fontsource-variable/inter/index.css';
import './styles/theme.css';
import './styles/base.css';
import './styles/controls.css';
import { mount } from 'svelte';
import App from './shell/App.svelte';
import { preparePainter } from './viewer/painter.ts';

/** The welcome screen is painted well before this. */
const AFTER_LAUNCH_MS = 500;

mount(App, { target: document.body });
setTimeout(() => document.querySelector('canvas') ?? preparePainter(), AFTER_LAUNCH_MS);
