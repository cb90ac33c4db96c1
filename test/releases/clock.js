// Preloaded as `clock.js?by=MS` to move a process's clock, which goes on ticking. Plain JavaScript, as the command is.
const by = Number(new URL(import.meta.url).searchParams.get('by'));
const Real = Date;
const now = () => Real.now() + by;

globalThis.Date = new Proxy(Real, {
  construct: (target, args, newTarget) => Reflect.construct(target, args.length > 0 ? args : [now()], newTarget),
  get: (target, name) => (name === 'now' ? now : target[name]),
});
