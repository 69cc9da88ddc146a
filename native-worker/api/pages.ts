// One page of a multi-page TIFF is named as FILE#PAGE, counting from 1, wherever a photograph can be named.

export const pageName = (file: string, page?: number | null): string => (page ? `${file}#${page}` : file);

export function splitPage(name: string): { file: string; page?: number } {
  const [, file, page] = /^(.+)#([1-9]\d{0,8})$/s.exec(name) ?? [];
  return file ? { file, page: Number(page) } : { file: name };
}

/** What a photograph's results are named after: a.jpg gives a, and scan.tif#2 gives scan-0002. */
export function stemOf(name: string): string {
  const { file, page } = splitPage(name);
  const stem = file.replace(/^.*[/\\]/s, '').replace(/(?<=.)\.[^.]*$/s, '');
  return page ? `${stem}-${String(page).padStart(4, '0')}` : stem;
}
