/** "METHOD PATTERN" for all that these routers serve. */
export function routesOf(routers): string[] {
  const layers = routers.flatMap((router) => router.stack);
  const routes = layers.flatMap(({ methods, path }) => methods.map((method) => `${method} ${path}`));
  return [...new Set(routes)].filter((route) => !route.startsWith('HEAD ')).sort();
}

/** What a parameter is called is no part of an address. */
export function lostRoutes(released: string[], today: string[]): string[] {
  const shape = (route: string) => route.replace(/:\w+/g, ':');
  const served = new Set(today.map(shape));
  return released.filter((route) => !served.has(shape(route)));
}
