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

/**
 * A JSON value. It uses the parser that the compiler includes for source maps, so that the server needs no other
 * library.
 */
record Json(JsonNode node) {
    static final Json NULL = new Json(JsonNull.INSTANCE);

    /** JSON that is already serialised, and is written out unchanged. */
    record Written(String text) {
        @Override
        public String toString() {
            return text;
        }
    }

    static Json parse(String text) {
        return new Json(JSONKt.parseJson(text));
    }

    /** Serialises a map, a collection, a string, a number, a boolean, a {@code Json} or a {@code Written}. */
    static String write(Object value) {
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream().map(entry -> write(entry.getKey()) + ":" + write(entry.getValue())).collect(Collectors.joining(",", "{", "}"));
        }
        if (value instanceof Collection<?> items) {
            return items.stream().map(Json::write).collect(Collectors.joining(",", "[", "]"));
        }
        if (value instanceof String text) {
            return new JsonString(text).toString();
        }
        if (value instanceof Json json) {
            return json.node.toString();
        }
        return value.toString();
    }

    /** Returns a member of this object, or JSON null if the member is missing or this value is not an object. */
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
