namespace FlyDiag.Highlighting;

/// <summary>Where highlights are shown: an editor or a terminal. It is called on the pass's thread.</summary>
public interface IHighlightSink
{
    /// <param name="isVisible">Whether the highlight is in the visible range.</param>
    void Show(HighlightInfo highlight, bool isVisible);

    /// <summary>Shows these and whatever is waiting, in one step and at once.</summary>
    /// <param name="kept">
    /// Underlines of an earlier version, in place of the last call's. Each stays until its like is shown.
    /// </param>
    void Update(IReadOnlyList<HighlightInfo> found, IReadOnlyList<HighlightInfo> kept)
    {
        foreach (var highlight in found)
        {
            Show(highlight, isVisible: false);
        }
    }

    /// <summary>The pass is complete: show whatever is still waiting.</summary>
    void Flush();
}
