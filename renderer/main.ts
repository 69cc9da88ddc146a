import './state/no-eval.ts';
import '@fontsource-variable/inter/index.css';
import './styles/theme.css';
import './styles/base.css';
import './styles/controls.css';
import { mount } from 'svelte';
import App from './shell/App.svelte';

mount(App, { target: document.body });
