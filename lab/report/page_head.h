// Internal: the content policy and the style sheet of every report.
#pragma once

namespace ecall::lab::report {

inline constexpr const char* page_head = R"(<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; media-src data:"/>
<style>
:root { color-scheme: light dark; --page: #f4f5f8; --card: #fff; --text: #1a2130; --faint: #5f6a7d; --rule: #e3e6ed;
  --good: #137a4b; --warning: #9a6100; --bad: #c62b3b; --s0: #2563d9; --s1: #c9620a; --s2: #0c8a85; --s3: #8a4bd1;
  --s4: #8a7a12; --ink: var(--s0); --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace }
@media (prefers-color-scheme: dark) { :root { --page: #0e1219; --card: #171d28; --text: #e5e9f1; --faint: #97a2b6;
  --rule: #283142; --good: #4cc98f; --warning: #e9b44c; --bad: #ff7683; --s0: #6ea5ff; --s1: #f5a358; --s2: #45cfc5;
  --s3: #bf96f7; --s4: #d4c65c } }
.plain { --ink: var(--text) } .good { --ink: var(--good) } .warning { --ink: var(--warning) } .bad { --ink: var(--bad) }
.s0 { --ink: var(--s0) } .s1 { --ink: var(--s1) } .s2 { --ink: var(--s2) } .s3 { --ink: var(--s3) }
.s4 { --ink: var(--s4) }
* { box-sizing: border-box }
body { max-width: 1040px; margin: 0 auto; padding: 48px 20px; background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; font-variant-numeric: tabular-nums }
h1 { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 16px; margin: 0; font-size: 32px;
  letter-spacing: -.02em; overflow-wrap: anywhere }
h1 .badge { padding: 4px 14px; font-size: 14px; letter-spacing: 0 }
h2 { margin: 0; font-size: 18px; letter-spacing: -.01em }
p { margin: 4px 0 0 } header p, .caption, .faint, footer { color: var(--faint) }
.brand { color: var(--s0); font: 700 14px var(--mono) }
.caption, footer { font-size: 13.5px } footer { margin-top: 28px }
code, pre { font: 13px/1.5 var(--mono) }
pre { margin: 6px 0 0; padding: 8px 12px; border-radius: 8px; background: var(--page); font-size: 12px;
  white-space: pre-wrap; overflow-wrap: anywhere }
section, .tile { border: 1px solid var(--rule); border-radius: 14px; background: var(--card) }
section { margin-top: 16px; padding: 22px 24px }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); gap: 16px; margin-top: 28px }
.tile { padding: 16px 20px; color: var(--faint); font-size: 13.5px }
.tile b { display: block; color: var(--ink); font-size: 28px; letter-spacing: -.02em }
.badge { padding: 2px 10px; border-radius: 99px; color: var(--ink); font-size: 12px; font-weight: 600;
  background: color-mix(in srgb, var(--ink) 13%, transparent); white-space: nowrap }
.scroll { margin-top: 14px; overflow-x: auto }
table { width: 100%; min-width: 640px; border-collapse: collapse; font-size: 14px }
th { color: var(--faint); font-size: 12px; font-weight: 600; text-align: left }
th, td { padding: 7px 16px 7px 0; vertical-align: baseline } td { border-top: 1px solid var(--rule) }
th:last-child, td:last-child { padding-right: 0 } td code { white-space: nowrap }
.number { text-align: right; white-space: nowrap } .result { text-align: right }
td.bad { color: var(--ink) } .narrow { width: 1% }
svg { display: block; width: 100%; min-width: 720px }
svg text { fill: var(--faint); font-size: 12.5px } svg .label { fill: var(--text); font-family: var(--mono) }
svg .value { fill: var(--ink); font-weight: 600 } svg .grid { stroke: var(--rule) }
svg .mark { fill: var(--ink); stroke: var(--card); stroke-width: 1.5 } svg .dot { fill: var(--ink); opacity: .45 }
svg .area { fill: var(--ink); opacity: .14 }
svg .stroke { fill: none; stroke: var(--ink); stroke-width: 2; stroke-linecap: round; stroke-linejoin: round }
svg .dashed { stroke-width: 1.2; stroke-dasharray: 3 5; opacity: .7 }
a { color: var(--s0); text-decoration: none } a:hover { text-decoration: underline }
header p, td, dd, .ladder { overflow-wrap: anywhere } td.narrow { white-space: nowrap }
h3 { margin: 0; font-size: 14px } h2.file { margin-top: 56px; font-size: 24px; overflow-wrap: anywhere }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(400px, 100%), 1fr)); gap: 0 16px }
.columns > div { display: grid; min-width: 0 }
dl { display: grid; grid-template-columns: auto minmax(0, 1fr); margin: 12px 0 0; font-size: 14px }
dt, dd { margin: 0; padding: 6px 0; border-top: 1px solid var(--rule) } dt { padding-right: 20px; color: var(--faint) }
dd a { display: block }
details { margin-top: 12px; padding-top: 10px; border-top: 1px solid var(--rule) }
summary { color: var(--faint); font-size: 14px; cursor: pointer }
.lane { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 12px; margin: 18px 0 -6px }
.lane h3 { color: var(--ink) } .lane audio { width: 300px; max-width: 100%; height: 32px; margin-left: auto }
svg .wave { fill: var(--ink); stroke: var(--ink); stroke-width: .5; opacity: .85 }
svg .tag { fill: var(--ink); font-size: 11px; font-weight: 600 }
.ladder { display: grid; margin-top: 16px; font-size: 13.5px; line-height: 1.35; text-align: center }
.ladder small { display: block; color: var(--faint); font-size: 12px } .ladder b { color: var(--ink); font-weight: 600 }
.ladder .party, .ladder .note { justify-self: center; padding: 5px 12px; border-radius: 8px; color: var(--ink);
  background: color-mix(in srgb, var(--ink) 13%, var(--card)); font-weight: 600 }
.ladder .note { margin: 8px 0; font-weight: 400; z-index: 1 }
.ladder .party { margin-bottom: 8px }
.ladder .lifeline { margin-top: -8px; margin-left: -1px; border-left: 2px solid var(--rule) }
.ladder .time { align-self: center; padding-right: 8px; color: var(--faint); font-size: 12.5px; text-align: right;
  white-space: nowrap }
.ladder .arrow { display: grid; grid-template-rows: 1fr 1fr; margin: 3px 1px; z-index: 1 }
.ladder .arrow small { padding: 4px 10px 0 }
.ladder .arrow b { position: relative; align-self: end; padding: 2px 10px; border-bottom: 2px solid }
.ladder .dashed b { border-bottom-style: dashed }
.ladder .arrow b::after { content: ""; position: absolute; bottom: -6px; border: 5px solid transparent }
.ladder .right b::after { right: -7px; border-left: 10px solid }
.ladder .left b::after { left: -7px; border-right: 10px solid }
@media print { audio { display: none } section { break-inside: avoid } body { padding: 0; background: none } }
</style>
)";

}  // namespace ecall::lab::report
