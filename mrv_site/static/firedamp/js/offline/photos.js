// A file that is still on this device, as a thumbnail if it is a picture and else by its name.
export function preview(file) {
  const figure = document.createElement("figure");
  const caption = document.createElement("figcaption");
  caption.textContent = file.name;
  if (/^image\/(jpeg|png|gif|webp|bmp|avif)$/.test(file.type)) {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(file), alt: "" });
    image.onload = image.onerror = () => URL.revokeObjectURL(image.src);
    figure.append(image);
  }
  figure.append(caption);
  return figure;
}
