# Makes a seed for fuzz_verify of each certificate in verify/rules.txt. Some certificates are gzipped.
function finish(    file, zip) {
    if (kind == "model") model = text
    else if (kind == "head") head = text
    else if (kind != "") {
        file = folder "/rule-" ++count
        printf "%s@", model >file
        close(file)
        zip = (count % 16 ? "cat" : "gzip -n") " >>" file
        printf "%s%send\n", head, text | zip
        close(zip)
    }
}
/^@/ { finish(); kind = substr($1, 2); text = ""; next }
{ text = text $0 "\n" }
END { finish() }
