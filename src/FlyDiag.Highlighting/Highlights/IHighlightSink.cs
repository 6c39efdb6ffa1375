namespace FlyDiag.Highlighting;

/// <summary>
/// The destination of highlights, such as an editor or a terminal. Its methods are called on the pass's thread.
/// </summary>
public interface IHighlightSink
{
    /// <summary>Adds a highlight. The sink may delay it, to show several in one batch.</summary>
    /// <param name="isVisible">Whether the highlight is in the visible range.</param>
    void Show(HighlightInfo highlight, bool isVisible);

    /// <summary>Shows these highlights and all delayed ones, immediately and in one step.</summary>
    /// <param name="kept">
    /// Underlines of an earlier version, which replace those of the previous call. Each stays on screen until a
    /// highlight with the same key is shown.
    /// </param>
    void Update(IReadOnlyList<HighlightInfo> found, IReadOnlyList<HighlightInfo> kept)
    {
        foreach (var highlight in found)
        {
            Show(highlight, isVisible: false);
        }
    }

    /// <summary>Shows all delayed highlights. It is called when the pass is complete.</summary>
    void Flush();
}
