namespace FlyDiag.Highlighting;

/// <summary>Where highlights are shown: an editor or a terminal. It is called on the pass's thread.</summary>
public interface IHighlightSink
{
    /// <param name="isVisible">Whether the highlight is in the visible range.</param>
    void Show(HighlightInfo highlight, bool isVisible);

    /// <summary>The pass is complete: show whatever is still waiting.</summary>
    void Flush();
}
