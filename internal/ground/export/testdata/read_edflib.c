/* Prints as JSON what EDFlib, which refuses any breach of the standard, reads from an EDF+ file. */
#include <edflib.h>
#include <stdio.h>
#include <stdlib.h>

static struct edf_hdr_struct h;

int main(int argc, char **argv) {
	if (argc != 2 || edfopen_file_readonly(argv[1], &h, EDFLIB_READ_ALL_ANNOTATIONS) || h.filetype != EDFLIB_FILETYPE_EDFPLUS) {
		fprintf(stderr, "EDFlib's error or file type: %d\n", h.filetype);
		return 1;
	}
	double second = EDFLIB_TIME_DIMENSION;
	printf("{\"rateHz\": %.17g, \"start\": \"%d-%02d-%02d %02d:%02d:%02d\", \"signals\": [",
	       h.signalparam[0].smp_in_datarecord * second / h.datarecord_duration,
	       h.startdate_year, h.startdate_month, h.startdate_day, h.starttime_hour, h.starttime_minute, h.starttime_second);
	for (int i = 0; i < h.edfsignals; i++) {
		printf("%s{\"label\": \"%s\", \"values\": [", i ? "," : "", h.signalparam[i].label);
		double v;
		for (int n = 0; edfread_physical_samples(h.handle, i, 1, &v) == 1; n++)
			printf("%s%.17g", n ? "," : "", v);
		printf("]}");
	}
	printf("], \"marks\": [");
	struct edf_annotation_struct a;
	for (int i = 0; i < h.annotations_in_file && !edf_get_annotation(h.handle, i, &a); i++)
		printf("%s{\"onset\": %.7f, \"duration\": %.7f, \"text\": \"%s\"}", i ? "," : "", a.onset / second, atof(a.duration), a.annotation);
	printf("]}\n");
	return 0;
}
