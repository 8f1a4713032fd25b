import type { Highs, Model } from 'highs';

let loading: Promise<Model> | undefined;

/**
 * The one HiGHS model of this thread. Each solve passes it a program and a basis, so it holds nothing of any dispatch
 * between two solves, and there is nothing to close.
 */
export function sharedModel(): Promise<Model> {
  return (loading ??= open());
}

async function open(): Promise<Model> {
  // The package describes its ES module with CommonJS types, which puts the loader one level too deep.
  const { default: load } = (await import('highs')) as unknown as { default: () => Promise<Highs> };
  const model = (await load()).createModel();
  // The programs are small, dense and well scaled, and most start near their optimum, so all preparation is wasted.
  model.options.set({
    output_flag: false,
    solver: 'simplex',
    presolve: 'off',
    simplex_scale_strategy: 0,
    simplex_dual_edge_weight_strategy: 1,
    small_matrix_value: 1e-12,
  });
  return model;
}
