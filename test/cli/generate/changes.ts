import type { State } from './apps'

export interface Row {
  before: State
  after: State
  /** All rows are stores of one app and get their flags in one call, so no two share a field's name. */
  flags: string[]
  stored: object
  loads: object
  head?: string
}

const many = (prefix: string, value: unknown) =>
  Object.fromEntries(Array.from({ length: 10 }, (_, i) => [`${prefix}${i}`, value]))

const manyFields = (prefix: string): State => [
  JSON.stringify(many(prefix, 0)).replaceAll(':0', ': number'),
  JSON.stringify(many(prefix, 0)),
]

/** Changes whose step the command writes whole. */
export const CHANGES: Record<string, Row> = {
  'in-items': {
    before: ['{ tabs: { url: string }[] }', '{ tabs: [] }'],
    after: [
      "{ tabs: { href: string; pin: boolean; side: 'l' | 'r'; tags: string[]; by: string | null; box: { w: number; fit: 'a' | 'b' } }[] }",
      '{ tabs: [] }',
    ],
    flags: [
      '--rename',
      'tabs.*.url=tabs.*.href',
      '--set',
      'tabs.*.pin=true',
      'tabs.*.side="r"',
      'tabs.*.tags=[]',
      'tabs.*.by=null',
      'tabs.*.box.w=3',
      'tabs.*.box.fit="b"',
    ],
    stored: { tabs: [{ url: '/a' }] },
    loads: {
      tabs: [{ href: '/a', pin: true, side: 'r', tags: [], by: null, box: { w: 3, fit: 'b' } }],
    },
  },
  'list-and-its-field': {
    before: ['{ notes: Record<string, { text: string; at?: number }> }', '{ notes: {} }'],
    after: ['{ cards: Record<string, { body: string; at: number }> }', '{ cards: {} }'],
    flags: ['--rename', 'notes.*.text=cards.*.body', 'notes=cards', '--set', 'cards.*.at=0'],
    stored: { notes: { a: { text: 'Milk' }, b: { text: 'Tea', at: 5 } } },
    loads: { cards: { a: { body: 'Milk', at: 0 }, b: { body: 'Tea', at: 5 } } },
  },
  'emptied-object': {
    before: [
      '{ link: { old: { seen: number }; now: { peers: string[] } } }',
      '{ link: { old: { seen: 0 }, now: { peers: [] } } }',
    ],
    after: ['{ link: { peers: string[] } }', '{ link: { peers: [] } }'],
    flags: ['--rename', 'link.now.peers=link.peers', '--remove', 'link.old'],
    stored: { link: { old: { seen: 2 }, now: { peers: ['ada'] } } },
    loads: { link: { peers: ['ada'] } },
  },
  'wrapped-and-unwrapped': {
    before: [
      '{ gap: number; zoom: { value: number; unit: string } }',
      "{ gap: 1, zoom: { value: 1, unit: '' } }",
    ],
    after: [
      '{ gap: { value: number; unit: string }; zoom: number }',
      "{ gap: { value: 1, unit: 'px' }, zoom: 1 }",
    ],
    flags: ['--rename', 'gap=gap.value', 'zoom.value=zoom', '--remove', 'zoom.unit'],
    stored: { gap: 4, zoom: { value: 2, unit: 'x' } },
    loads: { gap: { value: 4, unit: 'px' }, zoom: 2 },
  },
  'name-passed-on': {
    before: ['{ label: string; nick: string }', "{ label: '', nick: '' }"],
    after: ['{ title: string; label: string }', "{ title: '', label: '' }"],
    flags: ['--rename', 'nick=label', 'label=title'],
    stored: { label: 'Dr', nick: 'Ada' },
    loads: { title: 'Dr', label: 'Ada' },
  },
  evident: {
    before: [
      '{ id: number; tag: string; ids: number[]; pick: string | null; one: string | string[]; port: number }',
      "{ id: 0, tag: '', ids: [], pick: null, one: [], port: 0 }",
    ],
    after: [
      '{ id: string; tag: string[]; ids: string[]; pick: string[] | null; one: string[]; portText: string }',
      "{ id: '', tag: [], ids: [], pick: null, one: [], portText: '' }",
    ],
    flags: ['--rename', 'port=portText'],
    stored: { id: 7, tag: 'a', ids: [1, 2], pick: null, one: 'x', port: 80 },
    loads: { id: '7', tag: ['a'], ids: ['1', '2'], pick: null, one: ['x'], portText: '80' },
  },
  choices: {
    before: [
      "{ skins: ('a' | 'b' | 'c' | 'd')[]; level: 1 | 2 | 3; who: string | null; night: boolean }",
      '{ skins: [], level: 1, who: null, night: false }',
    ],
    after: [
      "{ skins: ('a' | 'e')[]; level: 1 | 2; who: string; mode: 'day' | 'night' }",
      "{ skins: [], level: 1, who: '', mode: 'day' }",
    ],
    flags: [
      '--map',
      'skins.*:b=a',
      'skins.*:c=e',
      'skins.*:d="e"',
      'level:3=2',
      "who:null=it's me",
      'mode:true=night',
      'night:false=day',
      '--rename',
      'night=mode',
    ],
    stored: { skins: ['a', 'b', 'c', 'd'], level: 3, who: null, night: true },
    loads: { skins: ['a', 'a', 'e', 'e'], level: 2, who: "it's me", mode: 'night' },
  },
  'one-choice-left': {
    before: ["{ engine: 'old' | 'new' }", "{ engine: 'old' }"],
    after: ["{ engine: 'new' }", "{ engine: 'new' }"],
    flags: ['--map', 'engine:old=new'],
    stored: { engine: 'old' },
    loads: { engine: 'new' },
  },
  'null-becomes-absent': {
    before: ['{ rows: { due: number | null }[] }', '{ rows: [] }'],
    after: ['{ rows: { due?: number }[] }', '{ rows: [] }'],
    flags: ['--map', 'rows.*.due:null=undefined'],
    stored: { rows: [{ due: null }, { due: 2 }] },
    loads: { rows: [{}, { due: 2 }] },
  },
  'member-joins-another': {
    before: [
      "{ view: { of: 'grid'; n: number } | { of: 'tiles'; count: number } | { of: 'map'; count: number } }",
      "{ view: { of: 'grid', n: 1 } }",
    ],
    after: [
      "{ view: { of: 'grid'; n: number } | { of: 'map'; count: number } }",
      "{ view: { of: 'grid', n: 1 } }",
    ],
    flags: ['--map', 'view.of:tiles=grid', '--rename', 'view.count=view.n'],
    stored: { view: { of: 'grid', n: 4 } },
    loads: { view: { of: 'grid', n: 4 } },
  },
  'objects-that-may-be-absent': {
    before: [
      '{ user?: { mail: string }; team: { mail: string } | null; boss?: { mail: string } }',
      '{ team: null }',
    ],
    after: [
      '{ user?: { mail: string; age: number }; team: { mail: string; age: number } | null; boss?: { mail: string; age: number } }',
      '{ team: null }',
    ],
    flags: ['--set', 'user.age=1', 'team.age=2', 'boss.age=3'],
    stored: { team: null, boss: { mail: 'm' } },
    loads: { team: null, boss: { mail: 'm', age: 3 } },
  },
  members: {
    before: [
      "{ shapes: ({ is: 'disc'; size: number; z: number } | { is: 'box'; size: number; z: number } | { is: 'tri'; size: number; z: number; up: boolean })[] }",
      '{ shapes: [] }',
    ],
    after: [
      "{ shapes: ({ is: 'disc'; radius: number; z: string } | { is: 'box'; size: number; z: number; round: boolean })[] }",
      '{ shapes: [] }',
    ],
    flags: [
      '--rename',
      'shapes.*.size=shapes.*.radius',
      '--map',
      'shapes.*.is:tri=box',
      '--remove',
      'shapes.*.up',
      '--set',
      'shapes.*.round=false',
    ],
    stored: {
      shapes: [
        { is: 'disc', size: 1, z: 1 },
        { is: 'box', size: 2, z: 2 },
        { is: 'tri', size: 3, z: 3, up: true },
      ],
    },
    loads: {
      shapes: [
        { is: 'disc', radius: 1, z: '1' },
        { is: 'box', size: 2, z: 2, round: false },
        { is: 'box', size: 3, z: 3, round: false },
      ],
    },
  },
  'enums-and-dates': {
    head: "export enum Tone { Soft = 'soft', Loud = 'loud' }",
    before: ["{ bells: { tone: Tone | 'mute'; rung: Date }[] }", '{ bells: [] }'],
    after: ['{ bells: { tone: Tone; echo: Tone; last: Date; made: Date }[] }', '{ bells: [] }'],
    flags: [
      '--map',
      'bells.*.tone:mute=soft',
      '--set',
      'bells.*.echo="loud"',
      'bells.*.made="2020-01-02T00:00:00.000Z"',
      '--rename',
      'bells.*.rung=bells.*.last',
    ],
    stored: { bells: [{ tone: 'mute', rung: '2021-01-01T00:00:00.000Z' }] },
    loads: {
      bells: [
        {
          tone: 'soft',
          echo: 'loud',
          last: '2021-01-01T00:00:00.000Z',
          made: '2020-01-02T00:00:00.000Z',
        },
      ],
    },
  },
  'odd-keys': {
    before: [`{ 'a.b': number; "it's": number }`, `{ 'a.b': 0, "it's": 0 }`],
    after: ["{ 'größe x': number; 'c.d': number }", "{ 'größe x': 0, 'c.d': 0 }"],
    flags: ['--rename', 'a.b=größe x', "it's=c.d"],
    stored: { 'a.b': 1, "it's": 2 },
    loads: { 'größe x': 1, 'c.d': 2 },
  },
  'names-in-use': {
    head: "export const remove = '🙂 é', V0 = 0, migrations = 1",
    before: ['{ beta: boolean; kept: number }', '{ beta: false, kept: 0 }'],
    after: ['{ kept: number }', '{ kept: 0 }'],
    flags: ['--remove', 'beta'],
    stored: { beta: true, kept: 2 },
    loads: { kept: 2 },
  },
  'more-than-eight': {
    before: manyFields('was'),
    after: manyFields('now'),
    flags: ['--rename', ...Object.keys(many('', 0)).map((i) => `was${i}=now${i}`)],
    stored: many('was', 5),
    loads: many('now', 5),
  },
  'deeper-default': {
    before: ['{ page: { wide: boolean } }', '{ page: { wide: false } }'],
    after: ['{ page: { wide: boolean; lines: number } }', '{ page: { wide: false, lines: 30 } }'],
    flags: [],
    stored: { page: { wide: true } },
    loads: { page: { wide: true, lines: 30 } },
  },
}
