package flydiag.lsp;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jetbrains.kotlin.js.parser.sourcemaps.JSONKt;
import org.jetbrains.kotlin.js.parser.sourcemaps.JsonArray;
import org.jetbrains.kotlin.js.parser.sourcemaps.JsonNode;
import org.jetbrains.kotlin.js.parser.sourcemaps.JsonNull;
import org.jetbrains.kotlin.js.parser.sourcemaps.JsonNumber;
import org.jetbrains.kotlin.js.parser.sourcemaps.JsonObject;
import org.jetbrains.kotlin.js.parser.sourcemaps.JsonString;

/** A JSON value, on the parser that the compiler carries for source maps, so that there is nothing more to fetch. */
record Json(JsonNode node) {
    static final Json NULL = new Json(JsonNull.INSTANCE);

    /** JSON that is written already, and goes out as it is. */
    record Written(String text) {
        @Override
        public String toString() {
            return text;
        }
    }

    static Json parse(String text) {
        return new Json(JSONKt.parseJson(text));
    }

    /** Takes maps, collections, strings, numbers, booleans and this class's own values. */
    static String write(Object value) {
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream().map(entry -> write(entry.getKey()) + ":" + write(entry.getValue())).collect(Collectors.joining(",", "{", "}"));
        }
        if (value instanceof Collection<?> items) {
            return items.stream().map(Json::write).collect(Collectors.joining(",", "[", "]"));
        }
        return (value instanceof String text ? new JsonString(text) : value instanceof Json json ? json.node : value).toString();
    }

    /** A missing member is null. */
    Json get(String name) {
        return node instanceof JsonObject object ? new Json(object.getProperties().getOrDefault(name, JsonNull.INSTANCE)) : NULL;
    }

    boolean isNull() {
        return node == JsonNull.INSTANCE;
    }

    boolean isText() {
        return node instanceof JsonString;
    }

    String text() {
        return as(JsonString.class).getValue();
    }

    int integer() {
        return (int) as(JsonNumber.class).getValue();
    }

    List<Json> items() {
        return as(JsonArray.class).getElements().stream().map(Json::new).toList();
    }

    private <T> T as(Class<T> type) {
        if (!type.isInstance(node)) {
            throw new IllegalArgumentException("expected " + type.getSimpleName() + ", found " + node.getClass().getSimpleName());
        }
        return type.cast(node);
    }
}
