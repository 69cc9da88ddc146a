// Starts the built app, passing on any arguments: npm start -- Holiday.coalign
import { hasDisplay } from './setup/display.ts';
import { electronLaunch } from './setup/electron.ts';
import { announce, runAloud, script } from '../main/setup/shell.ts';

await script(async () => {
  const { executablePath, args, env } = await electronLaunch();
  if (!hasDisplay()) {
    announce(`there is no display, so the app runs unseen on the virtual ${env.DISPLAY}; Ctrl-C ends it`);
    announce('`npm run demo` shows what it does without a window');
  }
  runAloud(executablePath, [...args, ...process.argv.slice(2)], { env, cwd: process.env.INIT_CWD });
});
