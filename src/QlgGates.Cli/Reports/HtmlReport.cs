using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace QlgGates.Cli.Reports;

/// <summary>One page that needs no other file. All text that goes in is escaped.</summary>
internal sealed class HtmlReport(string title)
{
    private const int LongestScenarioShown = 20_000;

    private const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
        h2 { margin-top: 2.5rem; }
        figure { margin: 1rem 0; }
        img { max-width: 100%; }
        figcaption, p { max-width: 52rem; }
        figcaption { color: #4a5565; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { text-align: left; padding: 0.25rem 1.5rem 0.25rem 0; border-bottom: 1px solid #d9dee5; }
        pre, .note { background: #f3f5f8; padding: 0.75rem 1rem; overflow-x: auto; }
        """;

    private readonly StringBuilder _body = new();

    public static string DataUrl(byte[] png) => "data:image/png;base64," + Convert.ToBase64String(png);

    public void Heading(string text) => Add("h2", text);

    public void Paragraph(string text) => Add("p", text);

    /// <param name="text">The scenario.</param>
    /// <param name="keptIn">The file that has all of it, if it is too long to show.</param>
    public void Scenario(string text, string keptIn)
    {
        Heading("Scenario");
        Add("pre", text.Length <= LongestScenarioShown ? text : $"{text[..LongestScenarioShown]}\n… {keptIn} has all of it.");
    }

    public void Note(string lead, string text) =>
        _body.Append("<p class=\"note\">").Append(Element("strong", lead)).Append(' ').Append(Escape(text)).Append("</p>\n");

    /// <param name="png">The picture.</param>
    /// <param name="caption">What it shows.</param>
    /// <param name="millimetres">Its width, if it is made for print. A screen shows it half as large again.</param>
    public void Figure(byte[] png, string caption, double? millimetres = null) =>
        _body
            .Append("<figure><img alt=\"")
            .Append(Escape(caption))
            .Append(millimetres is { } width ? $"\" style=\"width: {1.5 * width:0}mm" : "")
            .Append("\" src=\"")
            .Append(DataUrl(png))
            .Append("\">")
            .Append(Element("figcaption", caption))
            .Append("</figure>\n");

    /// <summary>A page has at most one. JSON's default escaping keeps the film from closing its element.</summary>
    public void Player(JsonObject film)
    {
        IEnumerable<string> views = film["views"]!.AsArray().Select(view => Escape((string)view!["name"]!));
        _body.Append(
            CultureInfo.InvariantCulture,
            $"""
            <style>
            {Reports.Player.Style}
            </style>
            <div class="player">
            <div class="views">{string.Concat(
                views.Select(name => $"<figure><img alt=\"{name}\"><figcaption>{name}. <span></span></figcaption></figure>")
            )}</div>
            <button>Play</button> <input type="range" aria-label="Frame" min="0" max="{film["steps"]!.AsArray().Count
                - 1}" value="0"> <output></output>
            <script type="application/json">{film.ToJsonString().Replace(@"\u002B", "+", StringComparison.Ordinal)}</script>
            </div>
            <script>
            {Reports.Player.Script}
            </script>

            """
        );
    }

    public void Table(string[] columns, IEnumerable<string[]> rows) =>
        _body
            .Append("<table>\n")
            .Append(Row("th", columns))
            .AppendJoin("", rows.Select(row => Row("td", row)))
            .Append("</table>\n");

    public byte[] ToBytes() =>
        Encoding.UTF8.GetBytes(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            {Element("title", title)}
            <style>
            {Style}
            </style>
            </head>
            <body>
            {Element("h1", title)}
            {_body}<p>Made by QlgGates {Tool.Version}.</p>
            </body>
            </html>

            """
        );

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Element(string tag, string text) => $"<{tag}>{Escape(text)}</{tag}>";

    private static string Row(string tag, string[] cells) =>
        $"<tr>{string.Concat(cells.Select(cell => Element(tag, cell)))}</tr>\n";

    private void Add(string tag, string text) => _body.Append(Element(tag, text)).Append('\n');
}
