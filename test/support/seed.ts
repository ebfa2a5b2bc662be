// Property tests must give the same verdict on every run. NFSCOPE_SEED=2 tries other cases.
import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.NFSCOPE_SEED ?? 1) });
