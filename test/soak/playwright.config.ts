import config from '../../playwright.config.ts';

export default { ...config, testDir: '.', workers: 1, timeout: 1_800_000 };
