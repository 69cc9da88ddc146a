import { z } from 'zod';

// zod would otherwise try to compile its parsers, which the content security policy forbids.
z.config({ jitless: true });
