// Posts, for each case, the six views that the engine draws on the canvas, or what went wrong.

export async function prove(canvas, setUp) {
  const pictures = {};
  try {
    const show = await setUp();
    for (const each of await (await fetch("cases.json")).json()) {
      try {
        const lookAt = await show(each);
        pictures[each.name] = [];
        for (const marker of [0, 1, 2, 3, 4, 5]) {
          await lookAt(marker);
          pictures[each.name].push(canvas.toDataURL());
        }
      } catch (error) {
        pictures[each.name] = String(error?.stack ?? error);
      }
    }
  } catch (error) {
    pictures.setUp = String(error?.stack ?? error);
  }
  await fetch("/", { method: "POST", body: JSON.stringify(pictures) });
}
