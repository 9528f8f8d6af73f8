using System.Text.Json.Nodes;

namespace QlgGates.Cli.Reports;

/// <summary>Frames that a report plays. The pictures and the script are in the page, so it needs no network.</summary>
internal static class Player
{
    public const string Style = """
        .player .views { display: flex; flex-wrap: wrap; gap: 1rem; }
        .player img { width: 20rem; max-height: 26rem; object-fit: fill; image-rendering: pixelated; border: 1px solid #d9dee5; }
        .player figure { width: 20rem; margin: 0 0 0.5rem; }
        .player input { width: min(30rem, 50%); vertical-align: middle; }
        .player button { width: 5rem; padding: 0.25rem; }
        """;

    public const string Script = """
        const player = document.querySelector(".player");
        const film = JSON.parse(player.querySelector("script").textContent);
        const [button, slider, counter] = ["button", "input", "output"].map(tag => player.querySelector(tag));
        let timer = null;
        function show(frame) {
          slider.value = frame;
          counter.value = `step ${film.steps[frame]}`;
          player.querySelectorAll("figure").forEach((figure, view) => {
            figure.querySelector("img").src = film.views[view].pictures[frame];
            figure.querySelector("span").textContent = film.views[view].scales[frame];
          });
        }
        function play(on) {
          clearInterval(timer);
          timer = on ? setInterval(() => show((Number(slider.value) + 1) % film.steps.length), 100) : null;
          button.textContent = on ? "Pause" : "Play";
        }
        button.onclick = () => play(timer === null);
        slider.oninput = () => { play(false); show(Number(slider.value)); };
        show(0);
        """;

    /// <summary>The steps, and for each view of each quantity its name, and each frame's picture and scale.</summary>
    public static JsonObject Film(IReadOnlyList<Frames> quantities) =>
        new()
        {
            ["steps"] = new JsonArray([.. quantities[0].Shots.Select(shot => (JsonNode)shot.Step)]),
            ["views"] = new JsonArray([.. quantities.SelectMany(frames => frames.Views.Select((_, view) => View(frames, view)))]),
        };

    private static JsonObject View(Frames frames, int view)
    {
        Grid[] maps = [.. frames.Shots.Select(shot => shot.Views[view])];
        double Top(Grid map) => Math.Max(map.Largest, Panel.Noise);
        (int across, int up) = frames.Views[view];
        return new JsonObject
        {
            ["name"] = $"{frames.Name}: {"xyz"[across]} across, {"xyz"[up]} upwards",
            ["pictures"] = new JsonArray([
                .. maps.Select(map => (JsonNode)HtmlReport.DataUrl(Png.Of(map, Top(map), frames.IsSigned))),
            ]),
            ["scales"] = new JsonArray([
                .. maps.Select(map =>
                    (JsonNode)(frames.IsSigned ? $"Blue to red is ±{Top(map):G3}." : $"Yellow is {Top(map):G3}.")
                ),
            ]),
        };
    }
}
