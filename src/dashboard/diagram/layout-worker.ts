// Laying out thousands of buses takes a second or two, which would freeze the page.
import { layOut, type LayoutRequest } from '../../drawing/layout.js';

addEventListener('message', (event: MessageEvent<LayoutRequest>) => postMessage(layOut(event.data)));
