// The pictures of the gallery and the tutorial, each with the commands that its page gives for it.
import { readFileSync } from 'node:fs';

const textOf = (page) =>
  readFileSync(new URL(`../docs/${page}`, import.meta.url), 'utf8').replaceAll('\r\n', '\n');

/** A row of the gallery: the example, its picture, its description, and any flags of `plot`. */
const ROW = /^\| `(\S+)` \| <img src="pictures\/gallery\/(\S+)\.png".*?> \|(.*?)\|(?: `(.*)`)? \|$/gm;

/** The commands that compute an example, and the path of their results. */
function runOf(section, example, name, description) {
  if (example.startsWith('examples/'))
    return { commands: [`run ${example} --out ${name}.out`], results: `${name}.out` };
  const init = `init ${example}`;
  if (section.includes('shockline uq'))
    return { commands: [init, `uq ${example}.ts`], results: `${example}.uq` };
  const [, settings = ''] = /`(--set .*?)`/.exec(description) ?? [];
  return { commands: [init, `run ${example}.ts ${settings}`], results: `${example}.ts` };
}

const gallery = textOf('gallery.md')
  .split(/^## /m)
  .flatMap((section) =>
    [...section.matchAll(ROW)].map(([, example, name, description, flags = '']) => {
      const { commands, results } = runOf(section, example, name, description);
      return {
        name,
        folder: 'docs/pictures/gallery',
        commands: [...commands, `plot ${results} ${flags} -o ${name}.png`],
      };
    }),
  );

/** In the tutorial, a block of shell commands that ends in `-o NAME.png` makes the picture NAME. */
const tutorial = [...textOf('tutorial.md').matchAll(/```sh\n([^`]* -o (\S+)\.png)\n```/g)].map(
  ([, block, name]) => ({
    name,
    folder: 'docs/pictures',
    commands: block.replaceAll('shockline ', '').split('\n'),
  }),
);

/** Each command is the list of the words after `shockline`. */
export const PICTURES = [...gallery, ...tutorial].map((picture) => ({
  ...picture,
  commands: picture.commands.map((command) => command.trim().split(/ +/)),
}));
