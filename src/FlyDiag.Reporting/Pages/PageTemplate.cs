using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using FlyDiag.Reporting.Drawing;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// A Liquid template from <c>Templates</c>. Every value is HTML-encoded unless the template marks it <c>raw</c>.
/// </summary>
internal sealed class PageTemplate(string name)
{
    private static readonly FluidParser Parser = new();
    private static readonly TemplateOptions Options = new TemplateOptionsBuilder().Build();
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);

    // Built into each page, so that a page which is copied or mailed alone keeps its looks.
    private static readonly string Css = Embedded.Text("page.css");

    private readonly Lazy<IFluidTemplate> template = new(() => Parser.Parse(Embedded.Text(name)));

    /// <summary>Parses it ahead of its use. The first takes half a second.</summary>
    public void Prepare() => _ = template.Value;

    public string Render(object model) =>
        template.Value.Render(new TemplateContext(model, Options).SetValue("Css", Css), Encoder);
}
