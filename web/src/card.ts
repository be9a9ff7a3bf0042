/** The moving test card. */

const [WIDTH, HEIGHT] = [640, 480];
/** The colour bars, at 75 %. */
const BARS = ["#bfbfbf", "#bfbf00", "#00bfbf", "#00bf00", "#bf00bf", "#bf0000", "#0000bf"];
const BARS_TOP = 384;

/** Makes a function that draws the card as it is at a time. */
export async function testCard(): Promise<(seconds: number) => OffscreenCanvas> {
  const photograph = await createImageBitmap(await (await fetch("portrait.jpg")).blob());
  const canvas = new OffscreenCanvas(WIDTH, HEIGHT);
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw");
  return (seconds) => {
    pen.drawImage(photograph, -32 + 32 * Math.sin(seconds / 2), 0, WIDTH + 64, HEIGHT + 48);
    BARS.forEach((colour, index) => {
      pen.fillStyle = colour;
      pen.fillRect(Math.floor((index * WIDTH) / BARS.length), BARS_TOP, WIDTH, HEIGHT);
    });
    const [x, y] = [WIDTH / 2 + 250 * Math.sin(seconds), BARS_TOP - 18 - 90 * Math.abs(Math.sin(3 * seconds))];
    pen.fillStyle = "#fff";
    pen.beginPath();
    pen.arc(x, y, 18, 0, 2 * Math.PI);
    pen.fill();
    return canvas;
  };
}
