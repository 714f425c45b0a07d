"""Measures, in the browser, whether all that a page shows can be read."""

FLAWS = """
    const flaws = [], words = [];
    const name = (text) => `“${text.trim().slice(0, 30)}”`;
    const walker = document.createTreeWalker(page, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const node = walker.currentNode, element = node.parentElement, range = new Range();
        const seen = element.checkVisibility({visibilityProperty: true, opacityProperty: true});
        if (!node.data.trim() || !seen || element.closest('.spoken, h1, option, #steps')) continue;
        range.selectNode(node);
        // A line's box is taller than its ink.
        const inked = [...range.getClientRects()].map(({left, right, top, bottom, height}) =>
            element.closest('.ytitle, .y2title') ? {left: left + 4, right: right - 4, top, bottom}
            : {left, right, top: top + 0.2 * height, bottom: bottom - 0.2 * height});
        words.push(...inked.map((box) => ({box, element, text: node.data})));
    }
    for (const element of document.querySelectorAll('#page :is(input, select, .zoom button)')) {
        const box = element.getBoundingClientRect(), text = element.id || 'a control';
        if (element.checkVisibility({visibilityProperty: true})) words.push({box, element, text});
    }

    const overlap = (a, b) => Math.min(
        Math.min(a.right, b.right) - Math.max(a.left, b.left),
        Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top));
    const shown = words.filter(({box, element, text}) => {
        for (let outer = element; outer; outer = outer.parentElement) {
            const style = getComputedStyle(outer), edge = outer.getBoundingClientRect();
            const clips = style.overflow !== 'visible' || /strict|content/.test(style.contain);
            if ((!clips && outer.id !== 'page') || style.display === 'contents') continue;
            const across = Math.max(edge.left - box.left, box.right - edge.right) > 1;
            const down = Math.max(edge.top - box.top, box.bottom - edge.bottom) > 1;
            const mayScroll = outer.id === arguments[0] || !outer.closest('[data-projector]');
            const scrolls = style.overflowY === 'auto' && mayScroll;
            if (across || (down && !scrolls)) flaws.push(`${name(text)} is cut off`);
            if (across || down) return false;
        }
        return true;
    });
    const block = ({element}) => element.closest('text, .equation, p') ?? element;
    shown.forEach((a, i) => shown.slice(0, i).forEach((b) => {
        if (block(a) !== block(b) && overlap(a.box, b.box) > 1)
            flaws.push(`${name(a.text)} is printed over ${name(b.text)}`);
    }));
    for (const graph of document.querySelectorAll('#page .js-plotly-plot')) {
        if (!graph.checkVisibility({visibilityProperty: true})) continue;
        const {_size: {w, h}, font} = graph._fullLayout;
        if (Math.min(w, h) < 6 * font.size)
            flaws.push(`${graph.parentElement.id} is a sliver, ${w}×${h}`);
    }
    return [...new Set(flaws)];"""
"""A script that lists each text that is cut off or overprinted, and each plot that is a sliver.

On a projector nothing may scroll, except an element whose id is the argument.
"""
