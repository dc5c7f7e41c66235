/** The dashboard's colours. The page stands alone, so that it is served without Next. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --surface: light-dark(#fff, #14171c); --canvas: light-dark(#f8f9fb, #0d0f13); --hover: light-dark(#edeff3, #232830);
  --ink: light-dark(#191d26, #e7eaef); --muted: light-dark(#5a6373, #9aa3b2); --line: light-dark(#e4e7ec, #262b34);
  --accent: light-dark(#2f4cc8, #97abff); --green: light-dark(#13703f, #7fd6a4);
  --amber: light-dark(#8a5200, #efb857); --red: light-dark(#bb2335, #ff8f98);
  --mono: ui-monospace, "JetBrains Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
* { box-sizing: border-box; margin: 0; min-width: 0; scrollbar-width: thin; }
body { background: var(--surface); color: var(--ink); font: 14px/1.55 Inter, system-ui, sans-serif; overflow-wrap: anywhere; }
a { color: var(--accent); text-underline-offset: 2px; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -1px; }
ul { list-style: none; padding: 0; }
summary { cursor: pointer; }
code, pre { font-family: var(--mono); font-size: 12.5px; font-variant-ligatures: none; }
p > code:not(.name) { background: var(--hover); border-radius: 4px; padding: 1px 4px; }

nav { background: var(--canvas); border-bottom: 1px solid var(--line); font-size: 13px; padding: 12px; }
nav a, nav summary { border-radius: 6px; color: var(--ink); display: flex; gap: 8px; padding: 5px 8px; text-decoration: none; }
nav a:hover, nav summary:hover { background: var(--hover); }
nav > a, nav summary { font-weight: 500; }
nav summary::after { color: var(--muted); content: "›" / ""; margin-left: auto; }
nav [open] > summary::after { rotate: 90deg; }
nav li a { align-items: baseline; color: var(--muted); line-height: 1.35; }
nav .method { flex: 0 0 42px; font-size: 10px; }
nav .brand { align-items: center; font-size: 15px; font-weight: 600; margin-bottom: 12px; }

main { max-width: 1240px; padding: 28px 16px 96px; }
main p + p { margin-top: 8px; }
h1 { font-size: 28px; letter-spacing: -0.02em; margin-bottom: 4px; }
h2 { font-size: 21px; letter-spacing: -0.01em; padding: 48px 0 12px; }
h3 { font-size: 16px; margin-bottom: 10px; }
h3 a { color: inherit; text-decoration: none; }
h4 { font-size: 13px; margin: 22px 0 6px; }
article { border-top: 1px solid var(--line); padding: 24px 0 32px; }
.narrow { max-width: 720px; }
.note { color: var(--muted); font-size: 13px; margin-top: 8px; }
.route > code:not(.name) { background: none; font-size: 13.5px; }
.method { font: 700 12px var(--mono); }
.get { color: var(--green); } .post { color: var(--accent); } .put, .patch { color: var(--amber); } .delete { color: var(--red); }

.columns { align-items: start; display: grid; gap: 20px 40px; }
.fields { margin-top: 6px; }
.fields > li { border-top: 1px solid var(--line); font-size: 13px; padding: 7px 0; }
.fields p + p { margin-top: 2px; }
.fields .fields { border-left: 2px solid var(--line); padding-left: 12px; }
.fields summary { color: var(--muted); padding: 3px 0; }
.signature { align-items: baseline; display: flex; flex-wrap: wrap; gap: 0 8px; }
.signature > span { color: var(--muted); font-size: 12px; }
.signature > .required { color: var(--amber); }
.name { font-weight: 600; }

.examples { display: grid; gap: 12px; }
figure { background: var(--canvas); border: 1px solid var(--line); border-radius: 8px; }
figcaption { border-bottom: 1px solid var(--line); color: var(--muted); font-size: 12px; padding: 6px 14px; }
pre { font-size: 12px; max-height: 400px; overflow: auto; padding: 12px 14px; }
.key { color: var(--accent); } .text { color: var(--green); } .literal { color: var(--amber); }

@media (min-width: 900px) {
  body { padding-left: 272px; }
  nav { border: 0; border-right: 1px solid var(--line); inset: 0 auto 0 0; overflow-y: auto; position: fixed; width: 272px; }
  main { padding: 40px 40px 96px; }
}
@media (min-width: 1200px) {
  .columns { grid-template-columns: 1fr 1fr; }
  .examples { position: sticky; top: 16px; }
}
`;
